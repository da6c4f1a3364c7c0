//! Steps through the paper's Example 1, and prints each definition and the specialized program.
//!
//! `cargo run --example derive`

use kripq::{Error, Firing, Operator, Session, Step, Strategy};

fn main() -> Result<(), Error> {
    let mut session = Session::from_text(include_str!("../samples/example1.clp"))?;
    session.settings.strategy = Some(Strategy::new(Firing::Always, Operator::Widen));
    let mut derivation = session.derive("prop")?;
    while let Some(step) = derivation.step()? {
        if let Step::Define { definition, .. } = step {
            let tree = derivation.tree();
            println!("{}", tree[definition]);
            if let Some(ancestor) = tree[definition].generalized_from {
                println!("  generalized against {}", tree[ancestor].name);
            }
        }
    }
    println!("\nThe specialized program:");
    derivation.clauses().iter().for_each(|clause| println!("{clause}"));
    println!("\nprop {}", derivation.verdict());
    Ok(())
}
