//! The commands of the menus. Each has its text, its help and its shortcut in one place.

use egui::{Key, KeyboardShortcut, Modifiers};

use super::view::View;
use crate::scenario::Role;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    New,
    Open,
    OpenAs(Role),
    Paste,
    Reload,
    Save,
    SaveAs,
    ExportWeights,
    ExportTrades,
    ExportComparisons,
    ExportWorkbook,
    ExportReport,
    ExportAudit,
    ExportTrace,
    ExportSummary,
    Quit,
    Undo,
    Redo,
    ResetParameters,
    AddWhatIf,
    Pin,
    Find,
    Parameters,
    Show(View),
    Present,
    Guide,
    Shortcuts,
    About,
}

use Command::*;

impl Command {
    pub const OPENING: [Self; 8] = [
        New,
        Open,
        OpenAs(Role::Current),
        OpenAs(Role::Join),
        OpenAs(Role::Indicators),
        OpenAs(Role::Prices),
        Paste,
        Reload,
    ];
    pub const SAVING: [Self; 2] = [Save, SaveAs];
    pub const EXPORTS: [Self; 8] = [
        ExportWeights,
        ExportTrades,
        ExportComparisons,
        ExportWorkbook,
        ExportReport,
        ExportAudit,
        ExportTrace,
        ExportSummary,
    ];
    pub const EDITS: [Self; 7] = [Undo, Redo, Parameters, ResetParameters, AddWhatIf, Pin, Find];
    pub const HELP: [Self; 3] = [Guide, Shortcuts, About];

    pub fn all() -> impl Iterator<Item = Self> {
        let groups =
            [&Self::OPENING[..], &Self::SAVING, &Self::EXPORTS, &[Quit], &Self::EDITS, &[Present], &Self::HELP];
        groups.concat().into_iter().chain(View::ALL.map(Show))
    }

    /// (label, help).
    pub fn text(self) -> (&'static str, &'static str) {
        match self {
            New => ("Start again from the sample", "Close this scenario and open the invented sample."),
            Open => ("Open…", "A snapshot, a holdings file, a scenario or a lesson."),
            OpenAs(Role::Snapshot) => ("Open a snapshot…", "The securities that a review starts from."),
            OpenAs(Role::Current) => {
                ("Open a current index…", "The index before the review, for buffers and turnover.")
            }
            OpenAs(Role::Join) => ("Join a file…", "Add its columns to the snapshot, matched by id, ISIN or ticker."),
            OpenAs(Role::Indicators) => ("Open country indicators…", "World Bank downloads, or a table of your own."),
            OpenAs(Role::Prices) => {
                ("Open a price history…", "Prices by date, for tracking error and other risk figures.")
            }
            Paste => ("Paste a table…", "Cells copied from a spreadsheet, with their header row."),
            Reload => ("Reload files", "Read the open files again from disk."),
            Save => ("Save scenario", "The methodology, parameters, what-ifs, comparisons and input files."),
            SaveAs => ("Save scenario as…", "Save it under another name."),
            ExportWeights => ("Export weights…", "CSV that also serves as the next review's current index."),
            ExportTrades => ("Export trade list…", "What to buy and sell to get from the current index to this one."),
            ExportComparisons => {
                ("Export comparisons…", "The weights of this scenario and of those kept, side by side.")
            }
            ExportWorkbook => ("Export workbook…", "Excel sheets of weights, groups, changes, limits and settings."),
            ExportReport => ("Export report…", "One web page with charts, which prints well."),
            ExportAudit => ("Export audit…", "Every security, with the rule that decided and its weight at each step."),
            ExportTrace => ("Export capping trace…", "Every capping move."),
            ExportSummary => ("Export summary…", "Parameters, key figures and limits, as JSON."),
            Quit => ("Quit", ""),
            Undo => ("Undo", ""),
            Redo => ("Redo", ""),
            ResetParameters => ("Reset all parameters", "Go back to the methodology's own values."),
            AddWhatIf => ("Add a data what-if…", "Shock, exclude, reclassify or override. The file is never changed."),
            Pin => ("Keep for comparison", "Keep these settings under a name, to set other results against."),
            Find => ("Find a security", "Search all securities, in the index or out."),
            Parameters => ("Go to the parameters", "Tab then moves through them, and the arrow keys move a slider."),
            Show(view) => view.text(),
            Present => ("Presentation mode", "Full screen and large type, driven by the arrow keys or a clicker."),
            Guide => ("Getting started", ""),
            Shortcuts => ("Keyboard shortcuts", ""),
            About => ("About indexlab", ""),
        }
    }

    pub fn shortcut(self) -> Option<KeyboardShortcut> {
        const DIGITS: [Key; 9] =
            [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5, Key::Num6, Key::Num7, Key::Num8, Key::Num9];
        let (command, shifted) = (Modifiers::COMMAND, Modifiers::COMMAND | Modifiers::SHIFT);
        let (modifiers, key) = match self {
            New => (command, Key::N),
            Open => (command, Key::O),
            OpenAs(Role::Current) => (shifted, Key::O),
            Paste => (command, Key::V),
            Reload => (command, Key::R),
            Save => (command, Key::S),
            SaveAs => (shifted, Key::S),
            ExportWeights => (command, Key::E),
            Quit => (command, Key::Q),
            Undo => (command, Key::Z),
            Redo => (shifted, Key::Z),
            Pin => (command, Key::P),
            Find => (command, Key::F),
            Show(view) => (command, *DIGITS.get(view as usize)?),
            Parameters => (Modifiers::NONE, Key::F6),
            Present => (Modifiers::NONE, Key::F5),
            Guide => (Modifiers::NONE, Key::F1),
            _ => return None,
        };
        Some(KeyboardShortcut::new(modifiers, key))
    }

    pub fn pressed(ctx: &egui::Context) -> Option<Self> {
        let is_typing = ctx.text_edit_focused();
        // A paste arrives as its own event, and a text field has its own undo.
        let commands = Self::all().filter(|own| *own != Paste && !(is_typing && matches!(own, Undo | Redo)));
        let mut shortcuts: Vec<_> = commands.filter_map(|command| Some((command, command.shortcut()?))).collect();
        shortcuts.extend((!is_typing).then_some((Redo, KeyboardShortcut::new(Modifiers::COMMAND, Key::Y))));
        // Ctrl+S also matches when Shift is down, so the longer shortcuts are tried first.
        shortcuts.sort_by_key(|(_, shortcut)| !shortcut.modifiers.shift);
        ctx.input_mut(|input| shortcuts.into_iter().find(|(_, own)| input.consume_shortcut(own))).map(|(own, _)| own)
    }
}
