use super::*;
use crate::model::Progress;
use crate::scenario::Prepared;

/// The text of each page, on one line.
fn pages_of(lesson: &Lesson) -> Vec<String> {
    let prepared = Prepared::new(lesson.inputs.clone(), &[]);
    let text = |page: &Page| page.text.filled_from(&page.scenario.review(&prepared, &Progress::default()).unwrap());
    lesson.pages.iter().map(|page| text(page).split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn each_lesson_tells_the_figures_that_a_calculator_gives() {
    let expected: [&[(usize, &str)]; 7] = [
        // 23 × 75/60; 19 × 50/37; 25 shared 9 : 6 : 3.
        &[(1, "from 23% to 28.75%"), (2, "at 25.68%"), (3, "Dogwood at 12.5% is three times Fir at 4.17%")],
        // 30 and 20 × 40/50; 16 × 60/50; 24 + 19.2.
        &[(1, "Vietnam to 24% and Morocco to 16%"), (1, "rises to 19.2%"), (2, "total 43.2%"), (3, "held at 16%")],
        // 25 + 26 + 2 × 7/16; 50 / 14; nine tenths of 25 and of 50.
        &[
            (1, "still total 51.88%"),
            (2, "to 50% in all"),
            (2, "rises to 3.57%"),
            (3, "22.5% and the large ones at 45%"),
        ],
        // 22 + 21 + 20.9; 21 and 20.9 × 45/63.9.
        &[(0, "total 63.9%"), (1, "falls to 4.5%"), (1, "all of its 21%"), (3, "gets 14.79% and Cedar 14.72%")],
        // Elm's 11% is sold; then 300/890 − 33% + 120/890 − 13%.
        &[(0, "value of 120 is"), (1, "Turnover is 11%"), (2, "falls to 1.19%")],
        // 30 + 4 × 70/60; 0.95 × 44; 30 × 41.8/34.67.
        &[(1, "down to 34.67%"), (2, "raised to 41.8%"), (2, "back to 36.17%"), (3, "limit of 300 iterations")],
        // 33 × 60/55; 40 × 75/64; 100 − 40 − 25.
        &[
            (1, "is now 36%"),
            (2, "Brazil ends at 46.88%"),
            (3, "stays at 40%, Dogwood is 25%, and Peru takes the rest: 35%"),
        ],
    ];
    for (lesson, expected) in built_in().zip(expected) {
        let lesson = lesson.unwrap_or_else(|error| panic!("{error}"));
        let pages = pages_of(&lesson);
        for (page, words) in expected {
            assert!(pages[*page].contains(words), "\"{words}\" is not in: {}", pages[*page]);
        }
        assert!(!lesson.sliders.is_empty(), "{}", lesson.title);
    }
}

const OWN: &str = "version = 1\ntitle = \"Mine\"\nmethodology = \"capped\"\nsnapshot = \"id,weight\\nA,3\\nB,1\"\n\
    [parameters]\nentity_cap.enabled = false\n[[page]]\ntitle = \"One\"\ntext = \"A is {weight A}.\"\n";

#[test]
fn a_trainers_own_lesson_opens() {
    let source = Source::text("mine.toml", &OWN.replace('\n', "\r\n"));
    assert!(Lesson::is_one(&source));
    assert_eq!(pages_of(&Lesson::read(&source).unwrap()), ["A is 75%."]);
}

#[test]
fn a_lesson_teaches_a_gallery_entry_or_steps_of_its_own() {
    let steps =
        "steps = '''\nversion = 1\ntitle = \"Flat\"\n[[step]]\nname = \"flat\"\ntype = \"weight\"\nby = \"equal\"\n'''";
    for methodology in ["methodology = \"equal-weight\"", steps] {
        let text = OWN.replace("methodology = \"capped\"", methodology).replace("entity_cap.enabled = false", "");
        let source = Source::text("mine.toml", &text);
        assert!(Lesson::is_one(&source));
        assert_eq!(pages_of(&Lesson::read(&source).unwrap()), ["A is 50%."]);
    }
}

#[test]
fn a_fault_in_a_lesson_is_named_with_its_line() {
    for (from, to, message) in [
        ("{weight A}", "{weight Z}", "line 8: on the page \"One\", {weight Z} has no value"),
        ("{weight A}", "{wait A}", "{wait A} is not understood"),
        ("{weight A}", "{weight A", "never closed"),
        ("version = 1", "version = 2", "line 1: this indexlab reads lessons with `version = 1`"),
        ("entity_cap.enabled", "entity_cap.on", "line 6: capped has no parameter"),
        ("text =", "show = \"capping\"\ntext =", "no such capping moves a weight"),
        ("text =", "slider = \"cap\"\ntext =", "line 9: capped has no parameter \"cap\""),
        ("\"capped\"", "\"caped\"", "line 3: the methodology must be one of"),
        ("methodology = \"capped\"", "", "a lesson needs a `methodology`, or `steps`"),
        ("{weight A}", "{move 1: A}", "{move 1: A} has no value"),
        ("text =", "colour = 1\ntext =", "line 9: unknown field `colour`"),
    ] {
        let error = Lesson::read(&Source::text("mine.toml", &OWN.replace(from, to))).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn the_example_in_the_docs_opens() {
    let example = include_str!("../../docs/lessons.md").split("```").nth(1).unwrap().trim_start_matches("toml");
    let lesson = Lesson::read(&Source::text("example.toml", example)).unwrap();
    assert_eq!(pages_of(&lesson), ["Alder is cut from 60% to 50%, which lifts Birch to 37.5%."]);
}
