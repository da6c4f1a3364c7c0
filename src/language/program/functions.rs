//! Prolog's evaluable functions, on numbers.

use crate::arith::number::{Int, Rat};

/// Digits of one number, written or computed by a function. This bounds exponents too.
pub(crate) const DIGITS: usize = 100_000;

/// Why a function has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Undefined {
    ZeroDivisor,
    /// It takes integers, and got a fraction.
    Fraction,
    TooLong,
}

/// Whether it has an exact value.
pub(crate) fn is_exact(key: (&str, usize)) -> bool {
    matches!(
        key,
        ("+" | "-", 1 | 2)
            | ("abs" | "sign" | "floor" | "ceiling" | "truncate" | "round" | "integer", 1)
            | ("*" | "/" | "rdiv" | "min" | "max" | "mod" | "rem" | "div" | "//" | "gcd", 2)
            | ("**" | "^" | "pow" | "exp", 2)
    )
}

/// The value of a function for which [`is_exact`] holds.
pub(crate) fn apply(name: &str, args: &[Rat]) -> Result<Rat, Undefined> {
    Ok(match (name, args) {
        ("+", [x]) => x.clone(),
        ("-", [x]) => -x,
        ("abs", [x]) => x.abs(),
        ("sign", [x]) => Rat::from(x.sign() as i64),
        ("floor", [x]) => x.floor().into(),
        ("ceiling", [x]) => x.ceil().into(),
        ("truncate", [x]) => truncated(x),
        ("round" | "integer", [x]) => truncated(&(Rat::from(x.sign() as i64) / Rat::from(2) + x)),
        ("+", [x, y]) => x + y,
        ("-", [x, y]) => x - y,
        ("*", [x, y]) => x * y,
        ("min", [x, y]) => x.min(y).clone(),
        ("max", [x, y]) => x.max(y).clone(),
        ("/" | "rdiv" | "mod" | "rem" | "div" | "//", [_, y]) if y.is_zero() => {
            return Err(Undefined::ZeroDivisor);
        }
        ("/" | "rdiv", [x, y]) => x / y,
        ("**" | "^" | "pow" | "exp", [x, y]) if y.is_integer() => power(x, &y.numerator())?,
        (_, [x, y]) if x.is_integer() && y.is_integer() => whole(name, x, y),
        _ => return Err(Undefined::Fraction),
    })
}

/// `div` and `mod` round down; `//` and `rem` round toward zero.
fn whole(name: &str, x: &Rat, y: &Rat) -> Rat {
    match name {
        "gcd" => x.numerator().gcd(&y.numerator()).into(),
        "div" => x.numerator().div_floor(&y.numerator()).into(),
        "mod" => x - &(whole("div", x, y) * y),
        "rem" => x - &(whole("//", x, y) * y),
        _ => truncated(&(x / y)),
    }
}

fn truncated(value: &Rat) -> Rat {
    if value.is_negative() { value.ceil().into() } else { value.floor().into() }
}

pub(crate) fn digits(value: &Int) -> usize {
    value.abs().to_string().len()
}

pub(crate) fn power(base: &Rat, exponent: &Int) -> Result<Rat, Undefined> {
    if base.is_zero() && exponent.is_negative() {
        return Err(Undefined::ZeroDivisor);
    }
    let parts = [base.numerator(), base.denominator()];
    // A lower bound on the digits of the result, in tenths: no base above 1 gives under 0.3.
    let growth = parts.iter().map(|part| (10 * (digits(part) - 1)).max(3)).max().unwrap_or(3);
    let count = exponent.abs().to_i64().and_then(|count| u32::try_from(count).ok());
    let count = count.filter(|count| *count as usize <= 10 * DIGITS / growth);
    let count = count.ok_or(Undefined::TooLong)?;
    let [above, below] = parts.map(|part| Rat::from(part.pow(count)));
    Ok(if exponent.is_negative() { below / above } else { above / below })
}
