//! Typed values. They take effect on Enter or on leaving the field, so that half a number is never run.

use egui::text::{CCursor, CCursorRange};
use egui::{Align2, Key, Response, TextEdit, Ui, vec2};
use jiff::civil::Date;

use crate::app::action::Scene;
use crate::model::{Dial, Number, Param, Unit, Value};

pub const NUMBER_WIDTH: f32 = 64.0;

fn edit(text: &mut String, width: f32) -> TextEdit<'_> {
    TextEdit::singleline(text).desired_width(width).min_size(vec2(0.0, 22.0)).align(Align2::LEFT_CENTER)
}

/// Text that takes effect as it is typed.
pub fn text(ui: &mut Ui, name: &str, hint: &str, text: &mut String, width: f32) -> Response {
    ui.add(edit(text, width).id_salt(name).hint_text(hint.to_string())).accessible_name(name)
}

/// So that what is typed next replaces it.
pub fn select_all(field: &Response, text: &str) {
    let mut state = TextEdit::load_state(&field.ctx, field.id).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()))));
    state.store(&field.ctx, field.id);
}

/// Whether Enter was pressed in it.
pub fn is_entered(field: &Response) -> bool {
    field.lost_focus() && field.ctx.input(|input| input.key_pressed(Key::Enter))
}

/// Returns what the user entered in place of `shown`.
pub fn typed(ui: &mut Ui, name: &str, shown: &str, width: f32) -> Option<String> {
    let is_figure = shown == "off" || !shown.starts_with(char::is_alphabetic);
    let align = if is_figure && !shown.is_empty() { Align2::RIGHT_CENTER } else { Align2::LEFT_CENTER };
    let id = ui.make_persistent_id(name);
    let draft_id = id.with("draft");
    let mut text = ui.data(|data| data.get_temp::<String>(draft_id)).unwrap_or_else(|| shown.into());
    let response = ui.add(edit(&mut text, width).id(id).align(align)).accessible_name(name);
    if response.gained_focus() {
        select_all(&response, &text);
    }
    if response.has_focus() {
        if response.changed() {
            ui.data_mut(|data| data.insert_temp(draft_id, text));
        }
        return None;
    }
    ui.data_mut(|data| data.remove::<String>(draft_id));
    let is_entered = (response.lost_focus() || response.changed()) && !ui.input(|input| input.key_pressed(Key::Escape));
    (is_entered && text != shown).then_some(text)
}

/// What a person means by this text in a field that shows `unit`: 35 beside a percent sign is 35%.
pub fn as_meant(text: &str, unit: Unit) -> String {
    let is_group = |group: &str| group.bytes().take_while(u8::is_ascii_digit).count() == 3;
    let has_thousands = matches!(unit, Unit::Count | Unit::Money) && text.split(',').skip(1).all(is_group);
    let text = text.trim().replace(',', if has_thousands { "" } else { "." });
    match (unit, text.parse::<f64>()) {
        (Unit::Percent, Ok(bare)) if bare.abs() >= 1.0 => text + "%",
        (Unit::BasisPoints, Ok(bare)) if bare.abs() >= 1.0 => text + "bp",
        _ => text,
    }
}

/// 0.5 in a percent field is 50% as a fraction and 0.5% as a spreadsheet would take it. This gives the reading that
/// lies on the slider, or if that does not decide, the one nearer to the value in the field.
fn settled(number: &Dial, now: Option<f64>, text: &str) -> Option<String> {
    let bare = text.parse::<f64>().ok().filter(|bare| *bare > 0.0 && *bare < 1.0)?;
    let sign = match number.unit {
        Unit::Percent => "%",
        Unit::BasisPoints => "bp",
        _ => return None,
    };
    let oddness = |value: &f64| {
        let distance = now.filter(|now| *now > 0.0).map_or(0.0, |now| (value / now).ln().abs());
        (!(number.slider.0..=number.slider.1).contains(value), (distance * 1e6) as u64)
    };
    let likelier = [bare, Unit::parse(&format!("{text}{sign}"))?].into_iter().min_by_key(oddness)?;
    Some(number.unit.show_exact(likelier))
}

/// Returns a new value, within the number's range. Anything else is refused with a message.
pub fn number(ui: &mut Ui, scene: Scene, name: &str, number: &Dial, value: Option<f64>) -> Option<Option<f64>> {
    let shown = value.map_or_else(|| "off".into(), |value| number.unit.show(value));
    let text = typed(ui, name, &shown, NUMBER_WIDTH)?;
    let meant = if text.trim().is_empty() { "off".into() } else { as_meant(&text, number.unit) };
    let meant = settled(number, value, &meant).map_or(meant, |settled| {
        scene.inform(format!("{} was read as {settled}. To be sure, type the unit too.", text.trim()));
        settled
    });
    match Param::from(number.clone()).parse(&meant) {
        Ok(Value::Number(value)) => Some(value),
        Ok(_) => None,
        Err(why) => {
            scene.complain(format!("\"{name}\" cannot be \"{text}\": {why}."));
            None
        }
    }
}

/// A number that is no parameter of a methodology. Returns whether it changed.
pub fn quantity(ui: &mut Ui, scene: Scene, name: &str, unit: Unit, range: (f64, f64), value: &mut f64) -> bool {
    let entered = number(ui, scene, name, &Number::new("", "", unit, *value, range).into(), Some(*value)).flatten();
    entered.map(|entered| *value = entered).is_some()
}

/// Returns a new date, or `Some(None)` if the field was emptied.
pub fn date(ui: &mut Ui, scene: Scene, name: &str, date: Date) -> Option<Option<Date>> {
    let text = typed(ui, name, &date.to_string(), 96.0)?;
    let parsed = crate::import::clear_date(text.trim()).filter(|date| (1900..=2200).contains(&date.year()));
    if parsed.is_none() && !text.trim().is_empty() {
        scene.complain(format!("\"{name}\" cannot be \"{text}\": write a date from 1900 to 2200, as in {date}."));
        return None;
    }
    Some(parsed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bare_number_is_in_the_unit_that_the_field_shows() {
        for (text, unit, value) in [
            ("35", Unit::Percent, 0.35),
            ("0.35", Unit::Percent, 0.35),
            ("12,5%", Unit::Percent, 0.125),
            ("-20", Unit::Percent, -0.2),
            ("25", Unit::BasisPoints, 0.0025),
            ("2,000", Unit::Count, 2000.0),
            ("1,25bn", Unit::Money, 1.25e9),
            ("1,500", Unit::Multiple, 1.5),
        ] {
            assert_eq!(Unit::parse(&as_meant(text, unit)), Some(value), "{text}");
        }
    }

    #[test]
    fn a_bare_number_under_1_is_read_in_the_way_that_suits_its_parameter() {
        let cap = Number::cap("", "", 0.1).slider(0.003, 0.3);
        for (now, text, meant) in
            [(None, "0.5", "0.5%"), (None, "0.15", "15%"), (Some(0.004), "0.3", "0.3%"), (Some(0.2), "0.3", "30%")]
        {
            assert_eq!(settled(&cap.into(), now, text).as_deref(), Some(meant), "{text} beside {now:?}");
        }
    }
}
