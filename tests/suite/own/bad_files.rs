//! A file with a fault is refused with its line and a remedy.

use indexlab::Params;

use super::{assert_has, file};

#[test]
fn each_fault_of_a_step_is_named_on_its_line() {
    let bound = |keys| format!("type = 'bounds', bound = [{{ name = 'b', {keys} }}]");
    for (keys, words) in [
        ("type = 'selekt', count = 5", &["no type \"selekt\"", "nearest is \"select\""][..]),
        ("type = 'select', cuont = 5", &["no key \"cuont\"", "nearest is \"count\""]),
        ("count = 5", &["needs a type"]),
        ("type = 'select'", &["a count or a coverage"]),
        ("type = 'select', count = 0", &["x.count cannot be 0", "1 to"]),
        ("type = 'select', count = 2.5", &["whole numbers"]),
        ("type = 'select', count = [5]", &["x.count cannot be"]),
        ("type = 'select', count = 5, coverage = 0.5", &["cannot stand together"]),
        ("type = 'select', count = 5, enter = 9, stay = 6", &["\"enter\" (9) is above \"stay\" (6)"]),
        ("type = 'select', count = 5, order = 'low'", &["nearest is \"lowest\""]),
        ("type = 'screen', column = 'pb', min = 3, max = 2", &["is above"]),
        ("type = 'screen', column = 'pb', keep = [1], min = 3", &["cannot stand together"]),
        ("type = 'screen', column = 'pb'", &["needs a test"]),
        ("type = 'screen', column = 'pb', min = 0, parent = true", &["Only the first steps"]),
        ("type = 'screen', column = 'pb', min = nan", &["x.min cannot be"]),
        ("type = 'allocate', on = 'country', to = { Peru = '60%', Chile = '50%' }", &["total 110%"]),
        ("type = 'rule', rule = 'entity-cap', treshold = 0.05", &["nearest is \"threshold\""]),
        ("type = 'rule', rule = 'entity-cap', objective = 'best'", &["least-squares"]),
        ("type = 'book', book = 'fm10'", &["nearest is \"fm100\""]),
        ("type = 'book', book = 'fm100', set = { 'count.mx' = 3 }", &["nearest is \"count.max\""]),
        ("type = 'turnover', max = 20", &["write 20%"]),
        (&bound("on = 'country', maximum = 0.2"), &["nearest is \"max\""]),
        (&bound("on = 'country', min = 0.3, max = 0.2"), &["is above"]),
        (&bound("on = 'country', top = 3"), &["without \"top_max\""]),
        (&bound("on = 'country', only = ['Peru'], except = ['Chile'], max = 0.2"), &["cannot stand together"]),
        (&bound("on = 'country', together = true, max = 0.2"), &["needs a list"]),
        (&bound("average = 'pb', active = 0.2"), &["no key \"active\""]),
        (&bound("on = 'country'"), &["needs a limit"]),
    ] {
        let text = file(&["name = 'first', type = 'weight', by = 'equal'", &format!("name = 'x', {keys}")]);
        assert_has(&Params::parse(&text).unwrap_err().to_string(), &[&["line 4,"], words].concat());
    }
}

#[test]
fn each_fault_of_the_whole_file_is_named() {
    let step = |name: &str| format!("[[step]]\nname = '{name}'\ntype = 'weight'\nby = 'equal'\n");
    for (text, words) in [
        ("version = 2\nnovelty = 1".into(), &["line 1,", "newer"][..]),
        ("titel = 'x'".into(), &["nearest is \"title\""]),
        ("full_reviews = [13]".into(), &["1 to 12"]),
        ("full_reviews = [5]\npartial_reviews = [5]".into(), &["line 2,", "both"]),
        ("title = 'x'\nmax = 25%".into(), &["line 2,", "not valid TOML"]),
        ("[step]\nname = 'a'".into(), &["double brackets"]),
        (step("a") + &step("A"), &["line 6,", "already used on line 1"]),
        (step("a.b"), &["line 2,", "no full stop"]),
        ((0..201).map(|n| step(&format!("s{n}"))).collect(), &["line 801,", "200 steps and bounds"]),
    ] {
        assert_has(&Params::parse(&text).unwrap_err().to_string(), words);
    }
    assert!(Params::parse(&(0..200).map(|n| step(&format!("s{n}"))).collect::<String>()).is_ok());
}
