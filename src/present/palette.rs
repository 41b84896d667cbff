//! The colours of the window and of exported charts. Each always means the same thing, and the first hues follow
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
    /// The pale ground of whatever is in hand.
    Lit,
    /// Those who take up weight, and whatever holds.
    Gain,
    /// One of several series.
    Series(usize),
    /// From 0 for the lowest value to 1 for the highest.
    Ramp(f32),
}

pub const SERIES_COUNT: usize = 8;

/// Each as (light, dark).
const SERIES: [[Rgb; 2]; SERIES_COUNT] = [
    [[0, 114, 178], [77, 166, 224]],
    [[230, 159, 0], [240, 176, 40]],
    [[0, 158, 115], [52, 196, 150]],
    [[222, 110, 175], [245, 130, 190]],
    [[48, 48, 56], [240, 240, 232]],
    [[110, 55, 200], [140, 100, 255]],
    [[205, 50, 30], [240, 80, 60]],
    [[30, 210, 235], [190, 235, 70]],
];

impl Ink {
    pub fn rgb(self, is_dark: bool) -> Rgb {
        let [light, dark] = match self {
            Self::Page => [[255, 255, 255], [22, 25, 30]],
            Self::Panel => [[244, 246, 249], [31, 35, 42]],
            Self::Text => [[26, 32, 44], [228, 232, 238]],
            Self::Muted => [[96, 106, 122], [152, 162, 177]],
            Self::Grid => [[222, 227, 234], [53, 59, 70]],
            Self::Index => SERIES[0],
            Self::Reference => [[170, 179, 192], [106, 116, 131]],
            Self::Limit => [[190, 62, 0], [255, 125, 80]],
            Self::Focus => [[184, 112, 0], [240, 176, 40]],
            Self::Lit => [[255, 249, 235], [42, 39, 31]],
            Self::Gain => [[0, 132, 96], [52, 196, 150]],
            Self::Series(index) => SERIES[index % SERIES_COUNT],
            Self::Ramp(share) => [mix([222, 236, 247], [0, 74, 128], share), mix([30, 50, 70], [130, 200, 250], share)],
        };
        if is_dark { dark } else { light }
    }
}

pub fn mix(from: Rgb, to: Rgb, share: f32) -> Rgb {
    std::array::from_fn(|channel| (f32::from(from[channel]) * (1.0 - share) + f32::from(to[channel]) * share) as u8)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// CIELAB under daylight, in which a distance of about 2 is the least that can be seen.
    fn lab(colour: Rgb) -> [f32; 3] {
        let [r, g, b] = colour.map(|channel| ((f32::from(channel) / 255.0 + 0.055) / 1.055).powf(2.4));
        let xyz = [[0.4339, 0.3762, 0.1899], [0.2126, 0.7152, 0.0722], [0.0177, 0.1095, 0.8728]];
        let [x, y, z] = xyz.map(|row| (row[0] * r + row[1] * g + row[2] * b).cbrt());
        [116.0 * y - 16.0, 500.0 * (x - y), 200.0 * (y - z)]
    }

    #[test]
    fn no_two_series_look_alike_in_either_theme() {
        let inks: Vec<_> = (0..SERIES_COUNT).map(Ink::Series).chain([Ink::Reference, Ink::Page]).collect();
        for is_dark in [false, true] {
            for (place, a) in inks.iter().enumerate().take(SERIES_COUNT) {
                for b in &inks[place + 1..] {
                    let squares =
                        lab(a.rgb(is_dark)).into_iter().zip(lab(b.rgb(is_dark))).map(|(a, b)| (a - b).powi(2));
                    assert!(squares.sum::<f32>().sqrt() > 30.0, "{a:?} and {b:?}, dark: {is_dark}");
                }
            }
        }
    }
}
