//! The decimal digits that Java 17 prints for a binary fraction.
//!
//! For everyday values they are the shortest digits that read back the same. Large values, tiny
//! powers of two and subnormals can get more: the float 2³¹ is `2.14748365E9`.

use num_bigint::BigUint;

/// A finite magnitude: `significand` × 10^`exponent`, with no trailing zero in the significand.
#[derive(Clone, Copy)]
pub struct Digits {
    pub significand: u64,
    pub exponent: i32,
}

impl Digits {
    pub fn of_double(value: f64) -> Self {
        let bits = value.abs().to_bits();
        Self::unusual(bits & ((1 << 52) - 1), (bits >> 52) as i32, 52, 1023)
            .unwrap_or_else(|| Self::read(ryu::Buffer::new().format_finite(value.abs())))
    }

    pub fn of_float(value: f32) -> Self {
        let bits = value.abs().to_bits();
        Self::unusual(u64::from(bits & ((1 << 23) - 1)), (bits >> 23) as i32, 23, 127)
            .unwrap_or_else(|| Self::read(ryu::Buffer::new().format_finite(value.abs())))
    }

    fn new(mut significand: u64, mut exponent: i32) -> Self {
        while significand != 0 && significand.is_multiple_of(10) {
            significand /= 10;
            exponent += 1;
        }
        Self { significand, exponent }
    }

    fn read(shortest: &str) -> Self {
        let (mantissa, exponent) = shortest.split_once('e').unwrap_or((shortest, ""));
        let significand =
            mantissa.bytes().filter(u8::is_ascii_digit).fold(0, |sum, digit| sum * 10 + u64::from(digit - b'0'));
        let places = mantissa.find('.').map_or(0, |point| mantissa.len() - point - 1);
        Self::new(significand, exponent.parse().unwrap_or(0) - places as i32)
    }

    /// `None` where the shortest digits are Java's.
    fn unusual(fraction: u64, biased: i32, fraction_bits: i32, bias: i32) -> Option<Self> {
        if biased == 0 {
            return Some(if fraction == 0 {
                Self::new(0, 0)
            } else {
                Self::generate(fraction, 1 - bias - fraction_bits)
            });
        }
        let (mantissa, magnitude) = (fraction | 1 << fraction_bits, biased - bias);
        let shift = magnitude - fraction_bits;
        if (1..=62 - fraction_bits).contains(&shift) {
            let dropped = (1u64 << (shift - 2).max(0)).ilog10();
            let unit = 10u64.pow(dropped);
            return Some(Self::new(((mantissa << shift) + unit / 2) / unit, dropped as i32));
        }
        (shift > 0 || (fraction == 0 && magnitude < -10)).then(|| Self::generate(mantissa, shift))
    }

    /// Yields digits of `mantissa` × 2^`shift` until they are within half a unit of it.
    #[cold]
    fn generate(mantissa: u64, shift: i32) -> Self {
        let width = mantissa.ilog2() as i32;
        let leading = mantissa as f64 / f64::from(width).exp2();
        let estimate =
            (leading - 1.5) * 0.289_529_654 + 0.176_091_259 + f64::from(width + shift) * std::f64::consts::LOG10_2;
        let mut place = estimate.floor() as i32;
        let scaled = |value: u64, twos: i32, fives: i32| {
            (BigUint::from(value) * BigUint::from(5u8).pow(fives.max(0) as u32)) << twos
        };
        let margin_twos = shift - place - if mantissa.is_power_of_two() { 2 } else { 1 };
        let lift = (-margin_twos).max(0);
        let mut rest = scaled(mantissa, shift - place + lift, -place);
        let mut margin = scaled(1, margin_twos + lift, -place);
        let unit = scaled(1, lift, place);
        let ten_units = &unit * 10u8;
        // Java leaves out the upper bound when its arithmetic fits in machine words.
        let inclusive = rest.bits() >= 64 || ten_units.bits() >= 64;
        let mut significand = 0;
        for count in 0.. {
            significand = significand * 10 + u64::try_from(&rest / &unit).unwrap_or(0);
            rest = rest % &unit * 10u8;
            margin *= 10u8;
            let reach = &rest + &margin;
            let (low, high) = (rest < margin, reach > ten_units || (inclusive && reach == ten_units));
            // Scientific notation shows a second digit anyway, so that one is computed.
            if (low || high) && (count > 0 || (-3..8).contains(&place)) {
                let nearer_above = (rest * 2u8).cmp(&ten_units).then((significand % 2).cmp(&0)).is_gt();
                significand += u64::from(high && (!low || nearer_above));
                break;
            }
            place -= 1;
        }
        Self::new(significand, place)
    }
}
