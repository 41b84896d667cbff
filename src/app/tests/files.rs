//! The user's own files: mapping, filters, joins, pasting and failures.

use super::*;

const ODD: &str = "Zork,Blip,Quux\nA,30,Kenya\nB,10,Oman\n";

#[test]
fn unknown_headers_are_mapped_in_the_window_and_remembered_for_that_layout() {
    let mut user = User::with_holdings();
    user.open(&user.write("odd.csv", ODD));
    user.sees("odd.csv needs an answer");
    user.choose("Read Blip as", "Market value");
    user.sees("Kenya: 75.00%");

    user.open(&user.write("next.csv", &ODD.replace("30", "90")));
    user.sees("Kenya: 90.00%");
}

#[test]
fn a_failed_load_names_its_line_and_leaves_the_open_work() {
    let mut user = User::with_holdings();
    user.open(&user.write("bad.csv", "id,float_mcap\nA,10\nB,ten\nC,5\n"));
    user.sees("Line 3, column \"float_mcap\"");
    user.click("Go back");
    user.click("Overview");
    user.sees("Brazil: 60.00%");
}

#[test]
fn rows_are_filtered_and_a_changed_file_is_reloaded() {
    let mut user = User::with_holdings();
    user.click("Data");
    user.enter("New filter", "Location=Brazil|Chile");
    user.exports(&[("ALD", 40.0 / 85.0), ("BIR", 20.0 / 85.0), ("CED", 25.0 / 85.0)]);
    user.write("holdings.csv", &HOLDINGS.replace("2,500.00", "4,000.00"));
    user.shortcut(Key::R);
    user.exports(&[("ALD", 0.4), ("BIR", 0.2), ("CED", 0.4)]);
}

#[test]
fn a_pasted_table_is_joined() {
    let mut user = User::with_holdings();
    user.harness.event(egui::Event::Paste("Ticker\tIssuer\nALD\tOne\nBIR\tOne\n".into()));
    user.wait();
    user.click("Joined file");
    user.click("Open");
    user.enter("Issuers: Maximum per issuer", "45");
    user.exports(&[("ALD", 0.3), ("BIR", 0.15), ("CED", 0.34375), ("DOG", 0.1375), ("ELM", 0.06875)]);
}

#[test]
fn share_classes_count_as_one_issuer_once_confirmed() {
    let mut user = User::with_holdings();
    user.open(&user.write("classes.csv", &HOLDINGS.replace("Alder", "Alder Class A").replace("Birch", "Alder Pref")));
    user.enter("Issuers: Maximum per issuer", "45");
    user.sees("Brazil: 60.00%");
    user.click("Data");
    user.click("Share classes");
    user.click("Confirm all");
    user.click("Overview");
    user.sees("Brazil: 45.00%");
}

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

#[test]
fn a_dropped_file_opens_and_a_second_one_is_asked_about() {
    let mut user = User::new();
    for (name, text) in [("now.csv", "id,weight\nA,3\nB,1\n"), ("then.csv", "id,weight\nA,1\nB,1\n")] {
        let dropped = std::sync::Arc::new(Dropped(user.write(name, text)));
        user.harness.input_mut().dropped_files.push(dropped);
        user.wait();
    }
    user.click("Current index");
    user.click("Open");
    user.click("Apply Group-entity cap");
    user.sees("One-way turnover\n25.00%");
}
