//! Logarithms that agree with Java's `StrictMath` to the last bit. `libm` adds the same terms in another order.

/// The logarithm of two, as a part that multiplies exactly and the rest.
const LN_2_PARTS: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
const LOG10_2_PARTS: [f64; 2] = [0.301_029_995_663_611_77, 3.694_239_077_158_931e-13];

/// The polynomial for the part of ln((1 + s) / (1 - s)) beyond 2s, in powers of s².
const SERIES: [f64; 7] = [
    0.666_666_666_666_673_5,
    0.399_999_999_994_094_2,
    0.285_714_287_436_623_9,
    0.222_221_984_321_497_84,
    0.181_835_721_616_180_5,
    0.153_138_376_992_093_73,
    0.147_981_986_051_165_86,
];

/// A positive number as a factor from one up to two, and a power of two.
fn split(x: f64) -> (f64, f64) {
    let (half, twos) = libm::frexp(x);
    (2.0 * half, f64::from(twos - 1))
}

/// The natural logarithm of a positive number or NaN.
pub(super) fn ln(x: f64) -> f64 {
    if !x.is_finite() {
        return x;
    }
    let (factor, twos) = split(x);
    let leading = factor.to_bits() >> 32 & 0xf_ffff;
    // Halving a factor above √2 brings it nearer to one.
    let (offset, twos) = if leading >= 0x6_a09c { (factor / 2.0 - 1.0, twos + 1.0) } else { (factor - 1.0, twos) };
    let [high, low] = LN_2_PARTS.map(|part| twos * part);
    let s = offset / (2.0 + offset);
    let (square, fourth) = (s * s, (s * s) * (s * s));
    let odd = square * (SERIES[0] + fourth * (SERIES[2] + fourth * (SERIES[4] + fourth * SERIES[6])));
    let tail = odd + fourth * (SERIES[1] + fourth * (SERIES[3] + fourth * SERIES[5]));
    let half_square = 0.5 * offset * offset;
    let shortfall = match leading {
        0 | 0xf_fffe.. => offset * offset * (0.5 - offset * (1.0 / 3.0)) - low,
        0x6_147a..=0x6_b851 => half_square - (s * (half_square + tail) + low),
        _ => s * (offset - tail) - low,
    };
    high - (shortfall - offset)
}

/// As `ln`, in base ten.
pub(super) fn log10(x: f64) -> f64 {
    let (factor, twos) = split(x);
    let (factor, twos) = if twos < 0.0 { (factor / 2.0, twos + 1.0) } else { (factor, twos) };
    (twos * LOG10_2_PARTS[1] + std::f64::consts::LOG10_E * ln(factor)) + twos * LOG10_2_PARTS[0]
}
