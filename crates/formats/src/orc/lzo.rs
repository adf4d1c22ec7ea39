//! LZO1X: runs of literal bytes between copies of earlier output.

/// The farthest that the one kind of copy which is written reaches back.
const NEAR: usize = 1 << 14;
const END: [u8; 3] = [0x11, 0, 0];

struct Decoder<'a> {
    input: &'a [u8],
    out: &'a mut [u8],
    written: usize,
}

/// The length of the output; `None` when the input is damaged or the output too short.
pub fn decompress(input: &[u8], out: &mut [u8]) -> Option<usize> {
    let mut decoder = Decoder { input, out, written: 0 };
    while !decoder.input.is_empty() {
        decoder.block()?;
    }
    Some(decoder.written)
}

impl Decoder<'_> {
    fn byte(&mut self) -> Option<usize> {
        self.input.split_off_first().map(|byte| usize::from(*byte))
    }

    /// A length in an instruction's low bits. Zero means that it goes on in the next bytes.
    fn length(&mut self, code: usize, mask: usize) -> Option<usize> {
        if code & mask != 0 {
            return Some(code & mask);
        }
        let zeros = self.input.iter().position(|byte| *byte != 0)?;
        self.input = &self.input[zeros..];
        Some(mask + 255 * zeros + self.byte()?)
    }

    fn literals(&mut self, count: usize) -> Option<usize> {
        self.out.get_mut(self.written..self.written + count)?.copy_from_slice(self.input.split_off(..count)?);
        self.written += count;
        Some(count)
    }

    fn block(&mut self) -> Option<()> {
        // What the lowest codes mean depends on how many literals came last.
        let mut literals =
            if *self.input.first()? > 17 { self.byte().and_then(|code| self.literals(code - 17))? } else { 0 };
        loop {
            let code = self.byte()?;
            let (length, distance, trailing) = match (code, literals) {
                (..16, 0) => {
                    literals = self.length(code, 15).and_then(|length| self.literals(length + 3))?;
                    continue;
                }
                (..16, 1..4) => (2, (self.byte()? << 2) + (code >> 2) + 1, code),
                (..16, _) => (3, (self.byte()? << 2) + (code >> 2) + 2049, code),
                (..32, _) => {
                    let (length, word) = (self.length(code, 7)?, self.byte()? | self.byte()? << 8);
                    match (code & 8) << 11 | word >> 2 {
                        0 => return Some(()),
                        beyond => (length + 2, NEAR + beyond, word),
                    }
                }
                (..64, _) => {
                    let (length, word) = (self.length(code, 31)?, self.byte()? | self.byte()? << 8);
                    (length + 2, (word >> 2) + 1, word)
                }
                _ => ((code >> 5) + 1, (self.byte()? << 3) + (code >> 2 & 7) + 1, code),
            };
            // A copy may overlap its own output, so it goes a byte at a time.
            let window = self.out.get_mut(self.written.checked_sub(distance)?..self.written + length)?;
            (0..length).for_each(|place| window[place + distance] = window[place]);
            self.written += length;
            literals = self.literals(trailing & 3)?;
        }
    }
}

/// Takes the first match that a table of hashes offers.
pub fn compress(input: &[u8]) -> Vec<u8> {
    let (mut out, mut table) = (Vec::new(), vec![0; NEAR]);
    let (mut at, mut done) = (0, 0);
    while let Some(word) = input[at..].first_chunk() {
        let earlier =
            std::mem::replace(&mut table[(u32::from_le_bytes(*word).wrapping_mul(0x9e37_79b1) >> 18) as usize], at);
        if !(1..=NEAR).contains(&(at - earlier)) || !input[earlier..].starts_with(word) {
            at += 1;
            continue;
        }
        let length = input[at..].iter().zip(&input[earlier..]).take_while(|(next, before)| next == before).count();
        write_literals(&mut out, &input[done..at]);
        write_length(&mut out, 32, length - 2, 31);
        out.extend(((at - earlier - 1) as u16 * 4).to_le_bytes());
        at += length;
        done = at;
    }
    write_literals(&mut out, &input[done..]);
    out.extend(END);
    out
}

fn write_length(out: &mut Vec<u8>, code: u8, length: usize, mask: usize) {
    if length <= mask {
        return out.push(code | length as u8);
    }
    let beyond = length - mask - 1;
    out.push(code);
    out.extend(std::iter::repeat_n(0, beyond / 255));
    out.push((beyond % 255 + 1) as u8);
}

/// Up to three literals are counted in the copy before them.
fn write_literals(out: &mut Vec<u8>, literals: &[u8]) {
    match (out.len(), literals.len()) {
        (_, 0) => {}
        (0, count @ ..=238) => out.push(17 + count as u8),
        (written, count @ ..=3) => out[written - 2] |= count as u8,
        (_, count) => write_length(out, 0, count - 3, 15),
    }
    out.extend_from_slice(literals);
}
