//! Each methodology's page against its declarations.

use crate::model::Methodology;

const HEADING: &str = "\n## Parameters\n";

fn parameter_tables(methodology: &Methodology) -> String {
    let mut text = String::new();
    for section in methodology.sections.iter() {
        let reference = if section.reference.is_empty() { String::new() } else { format!(" ({})", section.reference) };
        text += &format!("\n### {}{reference}\n\n", section.title);
        text += "| key | default | range | meaning |\n| --- | --- | --- | --- |\n";
        for param in section.all() {
            let (default, range) = (param.text(&param.default_value()), param.range_text());
            text += &format!("| `{}` | {default} | {range} | {}. {} |\n", param.key, param.label, param.help);
        }
    }
    text
}

#[test]
fn each_page_names_the_columns_needed_and_lists_the_parameters_as_declared() {
    for methodology in Methodology::all() {
        let path = format!("{}/docs/methodologies/{}.md", env!("CARGO_MANIFEST_DIR"), methodology.id);
        let page = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
        let (prose, tables) = page.split_once(HEADING).unwrap();
        for field in crate::methodology::books::book_of(methodology)
            .unwrap()
            .needs
            .iter()
            .flat_map(|need| need.stand_in.into_iter().chain([need.field]))
        {
            assert!(prose.contains(&format!("`{}`", field.key())), "{path} does not name {}", field.key());
        }
        let wanted = parameter_tables(methodology);
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(&path, format!("{prose}{HEADING}{wanted}")).unwrap();
        } else {
            assert!(tables == wanted, "{path} is stale; run this test with UPDATE_DOCS=1");
        }
    }
}
