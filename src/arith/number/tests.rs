//! The word arithmetic against GMP alone, on both sides of the word boundary.

use super::{Int, Rat};
use rug::ops::DivRounding;
use rug::{Integer, Rational};

fn edge(rng: &mut fastrand::Rng) -> Integer {
    let base = Integer::from(rng.i32(-1..=1)) << [0, 2, 31, 32, 62, 63, 64, 90][rng.usize(..8)];
    base + rng.i32(-3..=3)
}

fn rat(value: &Rational) -> Rat {
    Rat::from(Int::from(value.numer().clone())) / Rat::from(Int::from(value.denom().clone()))
}

#[test]
fn integers_agree_with_gmp() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..20_000 {
        let (a, b) = (edge(&mut rng), edge(&mut rng));
        let (x, y) = (Int::from(a.clone()), Int::from(b.clone()));
        assert_eq!(&x + &y, Int::from(a.clone() + &b));
        assert_eq!(&x - &y, Int::from(a.clone() - &b));
        assert_eq!(&x * &y, Int::from(a.clone() * &b));
        assert_eq!(x.gcd(&y), Int::from(a.clone().gcd(&b)));
        assert_eq!(x.cmp(&y), a.cmp(&b));
        assert_eq!(Int::parse(&x.to_string(), 10), Some(x.clone()));
        if b != 0 {
            assert_eq!(x.div_floor(&y), Int::from(a.div_floor(&b)));
        }
    }
}

#[test]
fn rationals_agree_with_gmp() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..20_000 {
        let mut fraction = || Rational::from((edge(&mut rng), edge(&mut rng).abs().max(1.into())));
        let (a, b) = (fraction(), fraction());
        let (x, y) = (rat(&a), rat(&b));
        assert_eq!(x.to_string(), a.to_string());
        assert_eq!(&x + &y, rat(&(a.clone() + &b)));
        assert_eq!(&x - &y, rat(&(a.clone() - &b)));
        assert_eq!(&x * &y, rat(&(a.clone() * &b)));
        assert_eq!(-&x, rat(&-a.clone()));
        assert_eq!(x.cmp(&y), a.cmp(&b));
        assert_eq!(Rat::from(x.floor()), rat(&a.clone().floor()));
        if b != 0 {
            assert_eq!((&x / &y).to_string(), (a / b).to_string());
        }
    }
}
