//! The colours of the window and of exported charts. Each always means the same thing, and the hues are those of
//! Okabe and Ito's set for colour-blind readers.

pub type Rgb = [u8; 3];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ink {
    Page,
    Panel,
    Text,
    Muted,
    Grid,
    Index,
    /// The parent, or whatever else the index is set against.
    Reference,
    /// A limit, and anything that breaks one.
    Limit,
    /// The group in hand, and whatever binds or has been changed.
    Focus,
    /// Those who take up weight, and whatever holds.
    Gain,
    /// One of several series.
    Series(usize),
    /// From 0 for the lowest value to 1 for the highest.
    Ramp(f32),
}

const SERIES: [Rgb; 8] = [
    [0, 114, 178],
    [230, 159, 0],
    [0, 158, 115],
    [204, 121, 167],
    [86, 180, 233],
    [213, 94, 0],
    [140, 109, 49],
    [120, 94, 240],
];

impl Ink {
    pub fn rgb(self, is_dark: bool) -> Rgb {
        let [light, dark] = match self {
            Self::Page => [[255, 255, 255], [22, 25, 30]],
            Self::Panel => [[244, 246, 249], [31, 35, 42]],
            Self::Text => [[26, 32, 44], [228, 232, 238]],
            Self::Muted => [[96, 106, 122], [152, 162, 177]],
            Self::Grid => [[222, 227, 234], [53, 59, 70]],
            Self::Index | Self::Series(0) => [[0, 114, 178], [77, 166, 224]],
            Self::Reference => [[170, 179, 192], [106, 116, 131]],
            Self::Limit => [[190, 62, 0], [255, 125, 80]],
            Self::Focus => [[184, 112, 0], [240, 176, 40]],
            Self::Gain => [[0, 132, 96], [52, 196, 150]],
            Self::Series(index) => [SERIES[index % SERIES.len()]; 2],
            Self::Ramp(share) => [mix([222, 236, 247], [0, 74, 128], share), mix([30, 50, 70], [130, 200, 250], share)],
        };
        if is_dark { dark } else { light }
    }
}

fn mix(from: Rgb, to: Rgb, share: f32) -> Rgb {
    std::array::from_fn(|channel| (f32::from(from[channel]) * (1.0 - share) + f32::from(to[channel]) * share) as u8)
}
