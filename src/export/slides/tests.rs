use std::sync::Arc;

use super::*;
use crate::model::{Context, Methodology, Params, Review, Snapshot};

const FONTS: [&[u8]; 1] = [include_bytes!("../../../assets/fonts/Inter-Regular.otf")];

fn capped(snapshot: &str, cap: &str) -> Arc<Review> {
    let mut params = Params::new(Methodology::named("capped").unwrap());
    params.set("security_cap.max", cap).unwrap();
    params.set("entity_cap.enabled", "false").unwrap();
    let context = Context::new(jiff::civil::date(2026, 11, 30));
    Arc::new(crate::review(&Snapshot::parse(snapshot).unwrap(), &params, &context).unwrap())
}

#[test]
fn the_page_has_every_move_and_keeps_a_users_text_as_text() {
    // At 35%, 50 is cut, which lifts 30 to 39; that is cut in its turn.
    let review = capped("id,float_mcap\n</script><b>,50\nBirch,30\nCedar,12\nDogwood,8\n", "35%");
    let page = String::from_utf8(html(&Deck::new(&review, "A & B"))).unwrap();
    assert_eq!(page.matches("<li ").count(), 3);
    for words in
        ["Iteration 1: &lt;/script&gt;&lt;b&gt; is 50%", "Iteration 2: Birch is 39%", "Move 2 of 2", "A &amp; B"]
    {
        assert!(page.contains(words), "{words}");
    }
    assert_eq!(page.matches("</script>").count(), 1);
    assert!(!page.replace("http://www.w3.org/2000/svg", "").contains("http"));
}

#[test]
fn a_long_capping_keeps_its_start_and_its_end_and_says_what_is_left_out() {
    // The 50 large ones start near 2% and are each cut to 1%.
    let rows: String = (0..150).map(|id| format!("S{id},{}\n", if id < 50 { 1000 + id } else { 1 })).collect();
    let deck = Deck::new(&capped(&format!("id,float_mcap\n{rows}"), "1%"), "Invented.");
    let [(_, positions, footer)] = &deck.slides(10)[..] else { panic!("there is one capping") };
    assert_eq!(positions, &[0, 1, 2, 3, 4, 14, 23, 32, 41, 50]);
    assert_eq!(footer, "Invented. 9 of the 50 moves are shown.");
}

#[test]
fn the_animation_glides_and_reads_back() {
    let deck = Deck::new(&capped("id,float_mcap\nAlder,60\nBirch,30\nCedar,10\n", "50%"), "");
    let bytes = gif(&deck, &FONTS).unwrap();
    let decoder = ::gif::Decoder::new(&bytes[..]).unwrap();
    assert_eq!((decoder.width(), decoder.height()), (1280, 720));
    let frames: Vec<_> = decoder.into_iter().map(Result::unwrap).collect();
    assert_eq!(frames.iter().map(|frame| frame.delay).collect::<Vec<_>>(), [400, 7, 7, 7, 7, 7, 7, 7, 400]);
    assert!(frames.iter().all(|frame| frame.buffer.iter().any(|&pixel| Some(pixel) != frame.transparent)));
}
