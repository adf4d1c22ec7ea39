//! Well-known binary, in the dialect of ISO 13249: checking it, and changing its byte order.

use flintframe_plan::{Error, Result};

/// How far collections may be nested.
const DEEPEST: usize = 100;

const POINT: u32 = 1;
const LINE: u32 = 2;
const POLYGON: u32 = 3;
/// The three before this are the collections of points, of lines and of polygons.
const COLLECTION: u32 = 7;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ByteOrder {
    Big,
    Little,
}

/// Appends the shape in this byte order. The coordinates of a geography must be longitudes and latitudes.
pub(super) fn rewrite(bytes: &[u8], order: ByteOrder, is_geography: bool, out: &mut Vec<u8>) -> Result<()> {
    let mut rewriter = Rewriter { rest: bytes, given: order, wanted: order, is_geography, out };
    rewriter.shape(None, 0).map_err(|fault| {
        let place = bytes.len() - rewriter.rest.len();
        Error::illegal_argument(
            "WKB_PARSE_ERROR",
            format!("A value is not well-known binary: {fault} before byte {place}."),
        )
    })
}

type Checked<T> = Result<T, &'static str>;

struct Rewriter<'a> {
    rest: &'a [u8],
    given: ByteOrder,
    wanted: ByteOrder,
    is_geography: bool,
    out: &'a mut Vec<u8>,
}

impl Rewriter<'_> {
    /// Copies one number, and gives its bytes from the least significant.
    fn number<const N: usize>(&mut self) -> Checked<[u8; N]> {
        let (&(mut bytes), rest) = self.rest.split_first_chunk::<N>().ok_or("it ends")?;
        self.rest = rest;
        if self.given == ByteOrder::Big {
            bytes.reverse();
        }
        match self.wanted {
            ByteOrder::Big => self.out.extend(bytes.iter().rev()),
            ByteOrder::Little => self.out.extend(bytes),
        }
        Ok(bytes)
    }

    fn count(&mut self) -> Checked<u32> {
        self.number().map(u32::from_le_bytes)
    }

    /// `parent` is the code of the collection around it. The thousands of a code tell which of Z and M the points have.
    fn shape(&mut self, parent: Option<u32>, depth: usize) -> Checked<()> {
        let (mark, rest) = self.rest.split_first().ok_or("it ends")?;
        self.rest = rest;
        self.given = *[ByteOrder::Big, ByteOrder::Little].get(usize::from(*mark)).ok_or("the byte order is unknown")?;
        self.out.push(self.wanted as u8);
        let code = self.count()?;
        let axes = *[2, 3, 3, 4].get(code as usize / 1000).ok_or("the kind of shape is unknown")?;
        let belongs =
            |parent: u32| if parent % 1000 == COLLECTION { parent / 1000 == code / 1000 } else { parent == code + 3 };
        match code % 1000 {
            _ if !parent.is_none_or(belongs) => Err("a collection holds a shape of another kind"),
            _ if depth > DEEPEST => Err("collections are nested more than 100 deep"),
            POINT => self.point(axes, true).map(drop),
            LINE => self.path(axes, false),
            POLYGON => (0..self.count()?).try_for_each(|_| self.path(axes, true)),
            4..=COLLECTION => (0..self.count()?).try_for_each(|_| self.shape(Some(code), depth + 1)),
            _ => Err("the kind of shape is unknown"),
        }
    }

    /// An empty point has NaN for each coordinate.
    fn point(&mut self, axes: usize, may_be_empty: bool) -> Checked<[f64; 2]> {
        let mut all = [0.0; 4];
        for coordinate in &mut all[..axes] {
            *coordinate = f64::from_le_bytes(self.number()?);
        }
        let [x, y, ..] = all;
        let is_empty = may_be_empty && all[..axes].iter().all(|coordinate| coordinate.is_nan());
        let is_on_earth = !self.is_geography || (x.abs() <= 180.0 && y.abs() <= 90.0);
        let is_valid = is_empty || (is_on_earth && all.iter().all(|coordinate| coordinate.is_finite()));
        is_valid.then_some([x, y]).ok_or("a coordinate is out of range")
    }

    fn path(&mut self, axes: usize, is_ring: bool) -> Checked<()> {
        let count = self.count()?;
        if count == 0 && !is_ring {
            return Ok(());
        }
        if count < if is_ring { 4 } else { 2 } {
            return Err("a line or a ring has too few points");
        }
        let first = self.point(axes, false)?;
        let last = (1..count).try_fold(first, |_, _| self.point(axes, false))?;
        if is_ring && first != last { Err("a ring is not closed") } else { Ok(()) }
    }
}
