//! Any text is a finite number or none, and only a text with digits is a number.

#![no_main]

// The parser is private to the library, and depends on nothing else in it.
#[allow(dead_code)]
#[path = "../../src/import/number/mod.rs"]
mod number;

libfuzzer_sys::fuzz_target!(|text: &str| {
    for value in number::parse(text).readings.0.into_iter().flatten() {
        assert!(value.is_finite());
        assert!(text.bytes().any(|byte| byte.is_ascii_digit()) && !number::is_missing(text));
    }
});
