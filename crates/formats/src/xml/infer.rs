//! The schema that a set of XML records implies.

use flintframe_plan::{DataType, Field, Result, recurse};
use indexmap::IndexMap;

use super::{Node, Tree, XmlFormat};
use crate::parallel;
use crate::records::{Mode, OpenRun, located, malformed};
use crate::values::number;

/// What is known of the nodes of one name.
struct Shape {
    /// As it was first spelled.
    name: String,
    /// The type of those that are only text.
    scalar: DataType,
    members: IndexMap<String, Shape, foldhash::fast::RandomState>,
    /// Whether an element has had more than one of them.
    repeats: bool,
    /// How many of them have had members, which numbers the one that is being read.
    visits: usize,
    /// The parent's visit in which one was last seen.
    last_seen: usize,
}

impl Shape {
    fn named(name: String) -> Self {
        Self { name, scalar: DataType::Null, members: IndexMap::default(), repeats: false, visits: 0, last_seen: 0 }
    }

    fn widen(&mut self, other: &DataType) {
        self.scalar = number::common_type(&self.scalar, other).unwrap_or(DataType::String);
    }

    fn merge(&mut self, other: Self) {
        self.widen(&other.scalar);
        self.repeats |= other.repeats;
        for (key, member) in other.members {
            recurse(|| self.members.entry(key).or_insert_with(|| Self::named(member.name.clone())).merge(member));
        }
    }

    /// Sorted by name.
    fn into_fields(self, value_tag: &str) -> Vec<Field> {
        let mut fields: Vec<_> =
            self.members.into_values().map(|member| recurse(|| member.into_field(value_tag))).collect();
        fields.sort_by(|left, right| left.name.encode_utf16().cmp(right.name.encode_utf16()));
        fields
    }

    /// Where some nodes have members and others only text, that text joins the members' own, or else all are strings.
    fn into_field(mut self, value_tag: &str) -> Field {
        let (name, repeats) = (std::mem::take(&mut self.name), self.repeats);
        if let Some(text) = self.members.values_mut().find(|member| member.name == value_tag) {
            text.widen(&std::mem::replace(&mut self.scalar, DataType::Null));
        }
        let data_type = match (self.scalar == DataType::Null, self.members.is_empty()) {
            (true, false) => DataType::structure(self.into_fields(value_tag)),
            (false, true) => self.scalar,
            _ => DataType::String,
        };
        Field::new(name, if repeats { DataType::array(data_type, true) } else { data_type }, true)
    }
}

impl XmlFormat {
    /// Every record is looked at, so that no late value is lost.
    pub(super) fn infer_fields(&self, runs: &[OpenRun<'_>]) -> Result<Vec<Field>> {
        let mut all = Shape::named(String::new());
        parallel::map(runs, |open| self.infer_run(open))?.into_iter().for_each(|shape| all.merge(shape));
        Ok(all.into_fields(&self.naming.value_tag))
    }

    /// The fields of one record, as `schema_of_xml` gives them.
    pub fn infer_record(&self, record: &str) -> Result<Vec<Field>> {
        let mut shape = Shape::named(String::new());
        self.observe_record(record, &mut Tree::default(), &mut shape)?;
        Ok(shape.into_fields(&self.naming.value_tag))
    }

    fn infer_run(&self, open: &OpenRun<'_>) -> Result<Shape> {
        let (mut run, mut tree, mut shape) = (open()?, Tree::default(), Shape::named(String::new()));
        while let Some(record) = run.next_record()? {
            if !self.skips(record)
                && let Err(error) = self.observe_record(record, &mut tree, &mut shape)
            {
                return Err(located(&error, &*run));
            }
        }
        Ok(shape)
    }

    fn observe_record(&self, record: &str, tree: &mut Tree, shape: &mut Shape) -> Result<()> {
        match (tree.parse_record(record), self.tolerance.mode) {
            (Ok(element), _) => self.observe_members(element, shape, &mut String::new()),
            (Err(cause), Mode::FailFast) => return Err(malformed(record, &cause)),
            (Err(_), Mode::DropMalformed) => {}
            (Err(_), Mode::Permissive) => {
                let name = &self.tolerance.corrupt_column;
                shape
                    .members
                    .entry(name.clone())
                    .or_insert_with(|| Shape::named(name.clone()))
                    .widen(&DataType::String);
            }
        }
        Ok(())
    }

    fn observe_members(&self, element: Node<'_>, shape: &mut Shape, key: &mut String) {
        shape.visits += 1;
        for member in self.members(element) {
            self.name(member, key);
            self.fold(key);
            let place = shape.members.get_index_of(key.as_str()).unwrap_or_else(|| {
                let mut name = String::new();
                self.name(member, &mut name);
                shape.members.insert_full(key.clone(), Shape::named(name)).0
            });
            let known = &mut shape.members[place];
            known.repeats |= std::mem::replace(&mut known.last_seen, shape.visits) == shape.visits;
            if !self.is_simple(member) {
                recurse(|| self.observe_members(member, known, key));
            } else if let Some(text) =
                self.text(member).filter(|text| known.scalar != DataType::String && !text.trim_ascii().is_empty())
            {
                known.widen(&self.type_of(text));
            }
        }
    }

    fn type_of(&self, text: &str) -> DataType {
        if !self.infers_types {
            return DataType::String;
        }
        let is_number = text.ends_with(|last: char| last.is_ascii_digit() || last == '.') && text.trim_ascii() == text;
        let found = number::whole(text).map(|_| DataType::Long);
        found
            .or_else(|| self.prefers_decimal.then(|| number::decimal_type(text))?)
            .or_else(|| is_number.then(|| number::double(text))?.map(|_| DataType::Double))
            .or_else(|| number::boolean(text).map(|_| DataType::Boolean))
            .or_else(|| self.prefers_date.then(|| self.times.exact_date(text))?.map(|_| DataType::Date))
            .or_else(|| self.times.infer_timestamp(text))
            .unwrap_or(DataType::String)
    }
}
