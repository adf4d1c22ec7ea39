//! The binary form of a KLL sketch, and its description.

use std::fmt::{Display, Write};

use flintframe_expr::text::{write_double, write_float, write_integer};
use flintframe_plan::{DataType, Result};

use super::levels::{Kll, NARROWEST};
use crate::aggregate::{rank_of, value_of};
use crate::sketch::accumulator::Sketch;
use crate::sketch::cursor::Cursor;

const FAMILY: u8 = 15;
const IS_EMPTY: u8 = 1;
const HAS_ONE_ITEM: u8 = 4;
/// No count of 64 bits needs more.
const MOST_LEVELS: u8 = 61;

/// What the values of a sketch are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Item {
    Long,
    Float,
    Double,
}

impl Item {
    pub fn data_type(self) -> DataType {
        match self {
            Self::Long => DataType::Long,
            Self::Float => DataType::Float,
            Self::Double => DataType::Double,
        }
    }

    fn width(self) -> usize {
        if self == Self::Float { 4 } else { 8 }
    }

    fn write(self, item: i64, out: &mut Vec<u8>) {
        match self {
            Self::Long => out.extend(item.to_le_bytes()),
            Self::Float => out.extend((value_of(item) as f32).to_le_bytes()),
            Self::Double => out.extend(value_of(item).to_le_bytes()),
        }
    }

    fn read(self, cursor: &mut Cursor<'_>) -> Option<i64> {
        Some(match self {
            Self::Long => cursor.u64()? as i64,
            Self::Float => rank_of(f32::from_bits(cursor.u32()?).into()),
            Self::Double => rank_of(cursor.f64()?),
        })
    }

    fn text(self, item: Option<i64>) -> String {
        let mut text = String::new();
        match (self, item) {
            (_, None) => text.push_str("NaN"),
            (Self::Long, Some(item)) => write_integer(&mut text, item),
            (Self::Float, Some(item)) => write_float(&mut text, value_of(item) as f32),
            (Self::Double, Some(item)) => write_double(&mut text, value_of(item)),
        }
        text
    }
}

impl Sketch for Kll {
    fn write(&self, out: &mut Vec<u8>) {
        out.extend(match self.count {
            0 => [2, 1, FAMILY, IS_EMPTY],
            1 => [2, 2, FAMILY, HAS_ONE_ITEM],
            _ => [5, 1, FAMILY, 0],
        });
        out.extend(self.k.to_le_bytes().into_iter().chain([NARROWEST, 0]));
        let Some((least, greatest)) = self.range else { return };
        if self.count == 1 {
            return self.item.write(least, out);
        }
        out.extend(self.count.to_le_bytes());
        out.extend(self.least_k.to_le_bytes().into_iter().chain([self.levels.len() as u8, 0]));
        // Each level is given by where it would start in one array that has the free room in front.
        let mut start = self.room;
        for level in &self.levels {
            out.extend((start as u32).to_le_bytes());
            start += level.len();
        }
        let items = self.levels[0].iter().rev().chain(self.levels[1..].iter().flatten());
        [least, greatest].iter().chain(items).for_each(|item| self.item.write(*item, out));
    }

    fn size(&self) -> usize {
        (3 * usize::from(self.k)).min(self.count as usize) * size_of::<i64>()
    }
}

impl Kll {
    pub fn read(bytes: &[u8], item: Item) -> Option<Self> {
        let mut cursor = Cursor(bytes);
        let [words, 1 | 2, FAMILY, flags, low, high, NARROWEST, _] = cursor.array()? else { return None };
        let mut sketch = Self::new(item, Some(u16::from_le_bytes([low, high])).filter(|k| *k >= NARROWEST.into())?);
        match words {
            2 if flags & IS_EMPTY != 0 => {}
            2 => sketch.add(item.read(&mut cursor)?),
            5 => sketch.fill(&mut cursor)?,
            _ => return None,
        }
        cursor.0.is_empty().then_some(sketch)
    }

    fn fill(&mut self, cursor: &mut Cursor<'_>) -> Option<()> {
        self.count = cursor.u64()?;
        let [low, high, levels @ 1..=MOST_LEVELS, _] = cursor.array()? else { return None };
        (self.least_k, self.levels) = (u16::from_le_bytes([low, high]), vec![Vec::new(); levels.into()]);
        let mut bounds = (0..levels).map(|_| Some(cursor.u32()? as usize)).collect::<Option<Vec<_>>>()?;
        bounds.push(self.capacity());
        self.range = Some((self.item.read(cursor)?, self.item.read(cursor)?));
        let mut weight = 0u128;
        for (level, bounds) in bounds.windows(2).enumerate() {
            let length = bounds[1].checked_sub(bounds[0])?;
            self.levels[level] = (0..length).map(|_| self.item.read(cursor)).collect::<Option<_>>()?;
            weight += (length as u128) << level;
        }
        self.levels[0].reverse();
        self.room = bounds[0];
        (weight == self.count.into() && (1..1 << 56).contains(&self.count)).then_some(())
    }

    /// The lines that DataSketches prints for a sketch, which programs read as well as people.
    pub fn describe(&self, out: &mut String) -> Result<()> {
        let error = |factor: f64, power: f64| format!("{:.3}%", 100.0 * factor / f64::from(self.least_k).powf(power));
        let (levels, width, mut compact) = (self.levels.len(), self.item.width(), Vec::new());
        self.write(&mut compact);
        let facts: [(&str, &dyn Display); 18] = [
            ("K", &self.k),
            ("Dynamic min K", &self.least_k),
            ("M", &NARROWEST),
            ("N", &self.count),
            ("Epsilon", &error(2.296, 0.9723)),
            ("Epsilon PMF", &error(2.446, 0.9433)),
            ("Empty", &(self.count == 0)),
            ("Estimation Mode", &(levels > 1)),
            ("Levels", &levels),
            ("Level 0 Sorted", &false),
            ("Capacity Items", &self.capacity()),
            ("Retained Items", &self.retained()),
            ("Free Space", &self.room),
            ("ReadOnly", &false),
            ("Updatable Storage Bytes", &(24 + 4 * levels + (2 + self.capacity()) * width)),
            ("Compact Storage Bytes", &compact.len()),
            ("Min Item", &self.item.text(self.range.map(|(least, _)| least))),
            ("Max Item", &self.item.text(self.range.map(|(_, greatest)| greatest))),
        ];
        writeln!(out, "\n### KllKll{:?}sSketch Summary:", self.item)?;
        facts.iter().try_for_each(|(name, value)| writeln!(out, "   {name:<23}: {value}"))?;
        Ok(writeln!(out, "### End sketch summary")?)
    }
}
