//! Editing and saving keep what was written by hand.

use super::{Draft, Place, edit, gallery, of, parse, text, text_to_save};
use crate::model::Params;

const BY_HAND: &str = r#"# Agreed in March.
version = 1
title = "Mine"

# The liquid end of the market.
[[step]]
name = "largest"
type = "select"
count = 50 # as in the prospectus

[[step]]
name = "value"
type = "formula"
is = "1 / pb"

# The regulator's limits.
[[step]]
name = "caps"
type = "bounds"
bound = [
  # Asked for by the board.
  { name = "china", on = "country", only = ["China"], max = "25%" },
  { name = "room", on = "security", max_column = "value", first_max = [0.2, 0.1] },
]
"#;

fn by_hand() -> Params {
    parse("mine.toml", BY_HAND).unwrap()
}

fn edited(change: impl FnOnce(&mut Draft)) -> String {
    text(&edit(&by_hand(), change).unwrap()).unwrap().into()
}

fn names(file: &str) -> String {
    of(&parse("", file).unwrap()).unwrap().forms().map(|form| form.name.as_str()).collect::<Vec<_>>().join(" ")
}

#[test]
fn saving_changes_only_the_values_that_were_changed() {
    let mut params = by_hand();
    assert_eq!(text_to_save(&params).unwrap(), BY_HAND);
    for (key, value) in
        [("largest.count", "40"), ("china.max", "18.5%"), ("room.first_max.2", "12%"), ("largest.stay", "60")]
    {
        params.set(key, value).unwrap();
    }
    let wanted =
        BY_HAND.replace("50 # as in the prospectus", "40 # as in the prospectus\nstay = 60").replace("25%", "18.5%");
    assert_eq!(text_to_save(&params).unwrap(), wanted.replace("0.1]", "\"12%\"]"));
}

#[test]
fn a_comment_moves_with_its_step_or_bound() {
    let moved = edited(|draft| draft.shift(Place::of_step(0), 2));
    assert_eq!(names(&moved), "value caps china room largest");
    assert!(moved.contains("# The liquid end of the market.\n[[step]]\nname = \"largest\""), "{moved}");
    let moved = edited(|draft| draft.shift(Place { step: 2, bound: Some(0) }, 1));
    assert_eq!(names(&moved), "largest value caps room china");
    assert!(moved.contains("# Asked for by the board.\n  { name = \"china\""), "{moved}");
}

#[test]
fn a_copy_and_its_bounds_get_new_names() {
    assert_eq!(
        names(&edited(|draft| draft.duplicate(Place::of_step(2)))),
        "largest value caps china room caps-2 china-2 room-2"
    );
    assert_eq!(names(&edited(|draft| draft.delete(Place { step: 2, bound: Some(0) }))), "largest value caps room");
}

#[test]
fn a_renamed_formula_is_followed_by_the_steps_that_read_it() {
    let params = edit(&by_hand(), |draft| {
        draft.insert(Place::of_step(2), "twice", "type = 'formula', is = \"value * 2 + values + 'value'\"")
    })
    .unwrap();
    let renamed = edit(&params, |draft| draft.rename(of(&params).unwrap(), Place::of_step(1), "book yield")).unwrap();
    let file = text(&renamed).unwrap();
    assert!(
        file.contains("`book yield` * 2 + values + 'value'") && file.contains("max_column = \"book yield\""),
        "{file}"
    );
}

#[test]
fn a_half_made_step_is_saved_switched_off_and_a_contradiction_is_not_saved() {
    let mut params =
        edit(&by_hand(), |draft| draft.insert(Place::of_step(0), "new", "type = 'screen', column = ''")).unwrap();
    assert_eq!(parse("", &text_to_save(&params).unwrap()).unwrap().get("new.enabled").unwrap(), "false");
    params.set("largest.enter", "70").unwrap();
    params.set("largest.stay", "60").unwrap();
    assert!(text_to_save(&params).unwrap_err().contains("is above"));
}

#[test]
fn tables_under_their_own_headings_are_edited_in_place() {
    let file = "[[step]]\nname = 'a'\ntype = 'bounds'\n[[step.bound]]\nname = 'b'\non = 'country'\nmax = 0.5\n\n\
                [[step]]\nname = 'c'\ntype = 'book'\nbook = 'capped'\n[step.set]\ncountry_cap.max = 0.3\n";
    let mut params = parse("", file).unwrap();
    params.set("c.country_cap.max", "40%").unwrap();
    params.set("c.sector_cap.max", "50%").unwrap();
    let changed = edit(&params, |draft| {
        draft.insert(Place { step: 0, bound: Some(1) }, "d", "on = 'sector', max = 0.6");
        draft.shift(Place::of_step(1), 0);
    });
    let saved = text_to_save(&changed.unwrap()).unwrap();
    assert_eq!(names(&saved), "c a b d");
    let again = parse("", &saved).unwrap();
    assert_eq!(
        ["c.country_cap.max", "c.sector_cap.max", "d.max"].map(|key| again.get(key).unwrap()),
        ["40%", "50%", "60%"]
    );
}

#[test]
fn every_entry_of_the_gallery_parses_and_says_what_it_needs_and_teaches() {
    assert_eq!(gallery().len(), super::gallery::FILES.len());
    assert!(gallery().iter().all(|entry| entry.summary().ends_with('.') && of(entry).unwrap().needs.ends_with('.')));
}
