//! The control of one parameter, made from its declaration.

use egui::containers::menu::MenuButton;
use egui::{Label, RichText, ScrollArea, Slider, SliderClamping, Ui};

use super::{controls, field, layout, text};
use crate::app::action::Scene;
use crate::app::theme;
use crate::model::{Country, Dial, Methodology, Param, ParamKind, Value, capitalised, counted};
use crate::present::palette::Ink;

const LONGEST_LABEL_BESIDE_A_LIST: usize = 15;

pub fn show(ui: &mut Ui, scene: Scene, param: &Param) {
    show_against(ui, scene, param, &param.default_value());
}

/// `baseline` is the value that counts as unchanged, and that a reset goes back to.
pub fn show_against(ui: &mut Ui, scene: Scene, param: &Param, baseline: &Value) {
    control(ui, scene, param, baseline, |_, _| {});
}

/// Returns whether the user asked to remove it.
pub fn show_removable(ui: &mut Ui, scene: Scene, param: &Param, is_removable: bool) -> bool {
    let mut is_removed = false;
    control(ui, scene, param, &param.default_value(), |ui, name| {
        is_removed = is_removable && controls::icon(ui, "×", &format!("Remove {name}")).clicked();
    });
    is_removed
}

/// `beside` is given the parameter's full name, and draws next to its value.
fn control(ui: &mut Ui, scene: Scene, param: &Param, baseline: &Value, beside: impl FnOnce(&mut Ui, &str)) {
    let params = &scene.scenario().params;
    let (name, is_changed) = (params.full_label(&param.key), params.value(param) != *baseline);
    let value = params.value(param);
    let help = |ui: &mut Ui| {
        ui.label(&*param.help);
        text::small(ui, &format!("Default: {}.\nKey: {}", param.text(&param.default_value()), param.key));
    };
    let label = |ui: &mut Ui| {
        let label = if is_changed { text::strong(&param.label) } else { RichText::new(&*param.label) };
        match value {
            Value::Switch(mut is_on) => {
                if ui.checkbox(&mut is_on, label).accessible_name(&name).on_hover_ui(help).changed() {
                    scene.set(&param.key, Value::Switch(is_on));
                }
            }
            _ => _ = ui.add(Label::new(label).show_tooltip_when_elided(false)).on_hover_ui(help),
        }
    };
    let editor = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        if let Some(entered) = editor(ui, scene, param, &name, &value) {
            scene.set(&param.key, entered);
        }
        beside(ui, &name);
        if is_changed && controls::icon(ui, "↺", &format!("Reset {name}")).clicked() {
            scene.set(&param.key, baseline.clone());
        }
        if scene.review().binding.contains(&param.key) {
            text::inked(ui, Ink::Focus, "◆").on_hover_text("Binding: this parameter changes the result.");
        }
    };
    ui.push_id(&param.key, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        if matches!(param.kind, ParamKind::Choice(..)) && param.label.len() > LONGEST_LABEL_BESIDE_A_LIST {
            layout::row(ui, label, |_| {});
            layout::row(ui, |_| {}, editor);
        } else {
            layout::row(ui, label, editor);
        }
        if let (ParamKind::Number(number), Value::Number(value)) = (&param.kind, &value) {
            slider(ui, scene, number, *value, &name);
        }
    });
}

/// "least-squares" as "Least squares", and a book by its title.
pub fn in_words(word: &str) -> String {
    match Methodology::named(word) {
        Some(book) => book.title.into(),
        None if word.is_empty() => "Choose…".into(),
        None => capitalised(&word.replace('-', " ")),
    }
}

fn editor(ui: &mut Ui, scene: Scene, param: &Param, name: &str, value: &Value) -> Option<Value> {
    match (&param.kind, value) {
        (ParamKind::Number(number), Value::Number(value)) => {
            field::number(ui, scene, name, number, *value).map(Value::Number)
        }
        (ParamKind::Choice(options, _), _) => controls::combo(ui, name, &in_words(&param.text(value)), 130.0, || {
            options.iter().map(|own| (*own, in_words(own)))
        })
        .map(Value::Choice),
        (_, Value::ColumnName(column)) => {
            let columns = || scene.snapshot().columns().iter().map(|own| (own.name.clone(), &own.name));
            let shown = if column.is_empty() { "Choose" } else { column };
            controls::combo(ui, name, shown, 122.0, columns).map(Value::ColumnName)
        }
        (_, Value::Countries(chosen)) => {
            let menu = MenuButton::new(counted(chosen.len(), "country")).config(controls::checklist_menu());
            menu.ui(ui, |ui| countries(ui, scene, param, chosen)).1?.inner.map(Value::Countries)
        }
        _ => None,
    }
}

fn slider(ui: &mut Ui, scene: Scene, number: &Dial, value: Option<f64>, name: &str) {
    let (low, high) = number.slider;
    // A bound that is off rests at the end where it would do nothing.
    let mut position = value.unwrap_or(if number.range.0 > 0.0 { high } else { low });
    (ui.spacing_mut().slider_width, ui.spacing_mut().interact_size.y) = (ui.available_width(), 17.0);
    theme::style_slider(ui, if value.is_some() { Ink::Index } else { Ink::Reference });
    let slider = Slider::new(&mut position, low..=high).clamping(SliderClamping::Edits).show_value(false);
    let step = step_of(number);
    let response = ui.add(slider.smart_aim(false).trailing_fill(value.is_some()).drag_value_speed(step));
    let response = response.accessible_name(format!("{name} slider"));
    if response.changed() {
        let exact = (position / step).round() * step;
        // A key press moves by a pixel's worth, which may be less than a step.
        let exact = match value {
            Some(old) if !response.is_pointer_button_down_on() && (exact - old).abs() < step / 2.0 => {
                exact + step.copysign(position - old)
            }
            _ => exact,
        };
        scene.set(&number.key, Value::Number(Some(number.tidied(exact).clamp(low, high))));
    }
}

/// A round step that gives a slider 100 to 250 stops, so that it lands on values that one would type.
fn step_of(number: &Dial) -> f64 {
    let finest = (number.slider.1 - number.slider.0) / 250.0;
    let power = 10_f64.powf(finest.log10().floor());
    let step =
        [1.0, 2.5, 5.0].into_iter().map(|digit| digit * power).find(|step| *step >= finest).unwrap_or(10.0 * power);
    if number.unit.is_whole() { step.floor().max(1.0) } else { step }
}

fn countries(ui: &mut Ui, scene: Scene, param: &Param, chosen: &[Country]) -> Option<Vec<Country>> {
    let mut offered: Vec<_> = scene.snapshot().countries().iter().filter(|own| own.is_known()).cloned().collect();
    offered.extend_from_slice(chosen);
    if let Value::Countries(defaults) = param.default_value() {
        offered.extend(defaults);
    }
    offered.sort_by(|a, b| a.name().cmp(b.name()));
    offered.dedup();
    let mut list = chosen.to_vec();
    ui.set_width(230.0);
    ui.horizontal(|ui| {
        if ui.button("All").clicked() {
            list.clone_from(&offered);
        }
        if ui.button("None").clicked() {
            list.clear();
        }
        text::muted(ui, "Add");
        match field::typed(ui, "Add a country", "", 70.0).map(|name| param.parse(&name)) {
            Some(Ok(Value::Countries(added))) => list.extend(added),
            Some(Err(why)) => scene.complain(format!("{why}.")),
            _ => {}
        }
    });
    ScrollArea::vertical().max_height(340.0).auto_shrink([false, true]).show(ui, |ui| {
        for country in offered {
            let mut is_on = chosen.contains(&country);
            if ui.checkbox(&mut is_on, country.name()).changed() {
                list.retain(|own| *own != country);
                list.extend(is_on.then_some(country));
            }
        }
    });
    list.sort();
    list.dedup();
    (list != chosen).then_some(list)
}
