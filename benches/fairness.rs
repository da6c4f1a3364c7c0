//! Fair CTL and LTL on unbounded models, and `when` on Fischer's protocol: from text to answer.

#[path = "../tests/fairness/cases.rs"]
mod cases;

#[divan::bench(args = cases::cases(), sample_count = 5)]
fn check(case: cases::Case) {
    case.run();
}

#[divan::bench(sample_count = 5)]
fn when() {
    let session = kripq::Session::from_text(include_str!("../samples/fischer.clp"))
        .expect("the sample loads");
    assert!(session.when("mutex").is_ok_and(|states| states.is_exact()));
}

fn main() {
    divan::main();
}
