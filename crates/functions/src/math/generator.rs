//! The pseudo-random generators behind Spark's seeded functions, bit for bit.

use super::hash::murmur3;

const STATE_WORDS: usize = 624;

/// The generator of `rand`, `randn`, `randstr` and sampling without replacement.
pub(super) struct XorShift {
    state: u64,
    spare_gaussian: Option<f64>,
}

impl XorShift {
    pub fn new(seed: i64) -> Self {
        let low = murmur3(&seed.to_be_bytes(), 0x3c07_4a61);
        let high = murmur3(&seed.to_be_bytes(), low);
        Self { state: u64::from(high) << 32 | u64::from(low), spare_gaussian: None }
    }

    #[inline]
    pub fn bits(&mut self, count: u32) -> u64 {
        self.state ^= self.state << 21;
        self.state ^= self.state >> 35;
        self.state ^= self.state << 4;
        self.state & ((1 << count) - 1)
    }

    /// From zero up to one.
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        (self.bits(26) << 27 | self.bits(27)) as f64 / (1u64 << 53) as f64
    }

    /// Marsaglia's polar method, which makes two values at a time.
    pub fn gaussian(&mut self) -> f64 {
        self.spare_gaussian.take().unwrap_or_else(|| {
            loop {
                let (x, y) = (2.0 * self.uniform() - 1.0, 2.0 * self.uniform() - 1.0);
                let square = x * x + y * y;
                if square < 1.0 && square != 0.0 {
                    let factor = (-2.0 * libm::log(square) / square).sqrt();
                    self.spare_gaussian = Some(y * factor);
                    break x * factor;
                }
            }
        })
    }
}

/// The values of `nextInt` on a `java.util.Random`.
pub(crate) fn java_ints(seed: i64) -> impl Iterator<Item = i32> {
    const MULTIPLIER: i64 = 0x5_DEEC_E66D;
    let mut state = seed ^ MULTIPLIER;
    std::iter::repeat_with(move || {
        state = state.wrapping_mul(MULTIPLIER).wrapping_add(11);
        (state >> 16) as i32
    })
}

/// The values of its `nextLong`.
pub(crate) fn java_longs(seed: i64) -> impl Iterator<Item = i64> {
    let mut halves = java_ints(seed).map(i64::from);
    std::iter::from_fn(move || Some((halves.next()? << 32).wrapping_add(halves.next()?)))
}

fn halves(seed: i64) -> [u32; 2] {
    [(seed >> 32) as u32, seed as u32]
}

/// MT19937, the generator of `uuid` and `shuffle`.
pub(crate) struct MersenneTwister {
    state: [u32; STATE_WORDS],
    index: usize,
}

impl MersenneTwister {
    pub fn new(seed: i64) -> Self {
        let spread = |word: u32, factor: u32| (word ^ word >> 30).wrapping_mul(factor);
        let mut state = [19_650_218; STATE_WORDS];
        for index in 1..STATE_WORDS {
            state[index] = spread(state[index - 1], 1_812_433_253).wrapping_add(index as u32);
        }
        for (step, index) in (1..STATE_WORDS).cycle().take(2 * STATE_WORDS - 1).enumerate() {
            state[index] = if step < STATE_WORDS {
                (state[index] ^ spread(state[index - 1], 1_664_525))
                    .wrapping_add(halves(seed)[step % 2])
                    .wrapping_add(step as u32 % 2)
            } else {
                (state[index] ^ spread(state[index - 1], 1_566_083_941)).wrapping_sub(index as u32)
            };
            if index == STATE_WORDS - 1 {
                state[0] = state[index];
            }
        }
        state[0] = 1 << 31;
        Self { state, index: 0 }
    }

    pub fn word(&mut self) -> u32 {
        let ahead = |distance: usize| self.state[(self.index + distance) % STATE_WORDS];
        let joined = ahead(0) & 1 << 31 | ahead(1) & !(1 << 31);
        let mut word = ahead(397) ^ (joined >> 1) ^ ((joined & 1) * 0x9908_b0df);
        self.state[self.index] = word;
        self.index = (self.index + 1) % STATE_WORDS;
        word ^= word >> 11;
        word ^= word << 7 & 0x9d2c_5680;
        word ^= word << 15 & 0xefc6_0000;
        word ^ word >> 18
    }
}

/// WELL19937c, the generator of sampling with replacement.
pub(super) struct Well {
    state: [u32; STATE_WORDS],
    index: usize,
}

impl Well {
    pub fn new(seed: i64) -> Self {
        let mut state = [0; STATE_WORDS];
        state[..2].copy_from_slice(&halves(seed));
        for index in 2..STATE_WORDS {
            let earlier = state[index - 2] as i32;
            state[index] = ((earlier ^ earlier >> 30) as u32).wrapping_mul(1_812_433_253).wrapping_add(index as u32);
        }
        Self { state, index: 0 }
    }

    fn word(&mut self) -> u32 {
        let place = |distance: usize| (self.index + distance) % STATE_WORDS;
        let (last, before_last) = (place(STATE_WORDS - 1), place(STATE_WORDS - 2));
        let [here, first, second, third] = [0, 70, 179, 449].map(|distance| self.state[place(distance)]);
        let joined = self.state[last] & 1 << 31 | self.state[before_last] & !(1 << 31);
        let near = here ^ here << 25 ^ first ^ first >> 27;
        let far = second >> 9 ^ third ^ third >> 1;
        let both = near ^ far;
        let mut word = joined ^ near << 9 ^ far << 21 ^ both >> 21;
        self.state[self.index] = both;
        self.state[last] = word;
        self.state[before_last] &= 1 << 31;
        self.index = last;
        word ^= word << 7 & 0xe46e_1700;
        word ^ word << 15 & 0x9b86_8000
    }

    /// From zero up to one.
    pub fn uniform(&mut self) -> f64 {
        (u64::from(self.word() >> 6) << 26 | u64::from(self.word() >> 6)) as f64 / (1u64 << 52) as f64
    }
}
