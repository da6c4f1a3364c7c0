//! The values of numerals and quoted atoms.

use super::limits::{COMPUTED_DIGITS, DIGITS, Limit};
use super::mistake::Mistake;
use crate::arith::number::{Int, Rat};
use crate::language::program::functions::{digits, power};
use std::str::Chars;

/// Counts the digits of large constants, since a few bytes of text can ask for very many.
#[derive(Default)]
pub(super) struct DigitCount(usize);

impl DigitCount {
    pub(super) fn admit(&mut self, value: Rat) -> Result<Rat, Limit> {
        let parts = [value.numerator(), value.denominator()];
        for digits in parts.iter().filter(|part| part.to_i64().is_none()).map(digits) {
            self.0 += digits;
            if digits > DIGITS {
                return Err(Limit::Digits);
            } else if self.0 > COMPUTED_DIGITS {
                return Err(Limit::ComputedDigits);
            }
        }
        Ok(value)
    }
}

/// The value of a `number` token.
pub(super) fn number(text: &str, count: &mut DigitCount) -> Result<Rat, Mistake> {
    if let Ok(small) = text.parse::<i64>() {
        return Ok(small.into());
    }
    if let Some(character) = text.strip_prefix("0'") {
        let code = unquote(character, '\'')?.chars().next().ok_or(Mistake::Escape)?;
        return Ok(i64::from(u32::from(code)).into());
    }
    let text = text.replace('_', "");
    let value = match (text.split_at_checked(2), text.split_once('\''), text.split_once('r')) {
        (Some(("0x", digits)), ..) => integer(digits, 16)?.into(),
        (Some(("0o", digits)), ..) => integer(digits, 8)?.into(),
        (Some(("0b", digits)), ..) => integer(digits, 2)?.into(),
        (_, Some((radix, digits)), _) => integer(digits, radix.parse().unwrap_or(0))?.into(),
        (.., Some((above, below))) => match integer(below, 10)? {
            below if below.is_zero() => return Err(Mistake::ZeroDivisor),
            below => Rat::from(integer(above, 10)?) / Rat::from(below),
        },
        _ => decimal(&text)?,
    };
    Ok(count.admit(value)?)
}

fn integer(digits: &str, radix: u32) -> Result<Int, Mistake> {
    if digits.len() > DIGITS {
        return Err(Limit::Digits.into());
    }
    Int::parse(digits, radix).ok_or(Mistake::Radix)
}

fn decimal(text: &str) -> Result<Rat, Mistake> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = integer(exponent, 10)? - Int::from(fraction.len() as i64);
    let scale = power(&Rat::from(10), &exponent).map_err(|_| Limit::Digits)?;
    Ok(Rat::from(integer(&[whole, fraction].concat(), 10)?) * scale)
}

/// What stands between two quotes, with its escapes resolved.
pub(super) fn unquote(inside: &str, quote: char) -> Result<String, Mistake> {
    let (mut text, mut rest) = (String::new(), inside.chars());
    while let Some(c) = rest.next() {
        match c {
            '\\' => text.extend(escape(&mut rest)?),
            _ if c == quote => text.push(rest.next().unwrap_or(c)),
            _ => text.push(c),
        }
    }
    Ok(text)
}

/// Reads what follows a backslash. An escaped line end stands for nothing.
fn escape(rest: &mut Chars) -> Result<Option<char>, Mistake> {
    let whole = rest.as_str();
    let (digits, radix, most) = match rest.next().ok_or(Mistake::Escape)? {
        '\n' => return Ok(None),
        'x' => (rest.as_str(), 16, usize::MAX),
        'u' => (rest.as_str(), 16, 4),
        'U' => (rest.as_str(), 16, 8),
        '0'..='7' => (whole, 8, usize::MAX),
        c @ ('\\' | '\'' | '"' | '`') => return Ok(Some(c)),
        c => {
            let index = "abefnrstv".find(c).ok_or(Mistake::Escape)?;
            return Ok("\x07\x08\x1b\x0c\n\r \t\x0b".chars().nth(index));
        }
    };
    let length = digits.chars().take(most).take_while(|c| c.is_digit(radix)).count();
    let (digits, after) = digits.split_at(length);
    *rest = after.strip_prefix('\\').filter(|_| most == usize::MAX).unwrap_or(after).chars();
    let code = u32::from_str_radix(digits, radix).ok().and_then(char::from_u32);
    code.map(Some).ok_or(Mistake::Escape)
}
