//! What risk figures add to a review.

fn main() {
    divan::main();
}
