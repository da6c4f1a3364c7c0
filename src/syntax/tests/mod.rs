use super::*;

#[test]
fn the_prelude_loads() {
    assert_eq!(load(&[]).unwrap().program.clauses().len(), 21);
}
