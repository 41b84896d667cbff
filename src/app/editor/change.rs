//! Sends changes of the methodology's steps.

use crate::app::action::Scene;
use crate::methodology::{self, own};
use crate::model::Params;

/// One change is one step of undo.
pub fn change(scene: Scene, edit: impl FnOnce(&mut own::Draft)) {
    change_from(scene, &scene.scenario().params, edit);
}

pub fn change_from(scene: Scene, params: &Params, edit: impl FnOnce(&mut own::Draft)) {
    match own::edit(params, edit) {
        // A value typed in the same frame has been sent already, and must not be lost.
        Ok(edited) => {
            let before = params.clone();
            scene.edit(move |scenario| {
                let typed = scenario
                    .params
                    .declared()
                    .filter(|own| before.is_own() && scenario.params.value(own) != before.value(own));
                let typed: Vec<_> = typed.map(|own| (own.key.clone(), own.key.clone())).collect();
                scenario.params = edited.with_values_from(&scenario.params, &typed);
            });
        }
        Err(why) => scene.complain(why),
    }
}

/// The open methodology if it is the user's own, and otherwise a copy of it that is.
pub fn own_copy(scene: Scene) -> Option<Params> {
    let params = &scene.scenario().params;
    if params.is_own() {
        return Some(params.clone());
    }
    let copy = methodology::customise(scene.review()).filter(|_| !scene.is_stale);
    match &copy {
        Some(copy) => scene.inform(format!(
            "\"{}\" is your own copy, with the same weights. Its steps are on the left.",
            copy.title()
        )),
        None => scene.complain(
            "These settings give no index yet. Mend that first, and the copy will have the same weights.".into(),
        ),
    }
    copy
}

pub fn customise(scene: Scene) {
    own_copy(scene).iter().for_each(|copy| change_from(scene, copy, |_| {}));
}
