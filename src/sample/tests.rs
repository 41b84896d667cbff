use super::world::LAST;
use super::*;

#[test]
fn the_built_in_snapshot_and_indicators_are_what_the_generator_makes() {
    assert!(snapshot().bytes() == snapshot::csv(&WORLD, LAST).as_bytes(), "run `indexlab sample sample_data`");
    assert!(indicators().bytes() == indicators::csv(&WORLD).as_bytes(), "run `indexlab sample sample_data`");
}
