//! What is known of the values at one place in the records, however they nest.

use flintframe_plan::recurse;
use indexmap::IndexMap;

use super::Profile;

/// An object with more names than this is a map: its names are data.
const MAX_FIELDS: usize = 1000;

/// In the order of first appearance.
pub type Members = IndexMap<String, Shape, foldhash::fast::RandomState>;

#[derive(Clone)]
pub enum Shape {
    Scalar(Profile),
    Array(Box<Shape>),
    Object(Members),
    Map(Box<Shape>),
    /// More than one of the others.
    Mixed,
}

impl Default for Shape {
    fn default() -> Self {
        Self::Scalar(Profile::default())
    }
}

impl Shape {
    pub fn is_unknown(&self) -> bool {
        matches!(self, Self::Scalar(profile) if profile.is_empty())
    }

    pub fn merge(&mut self, other: Self) {
        recurse(|| match (&mut *self, other) {
            (_, other) if other.is_unknown() => {}
            (own, other) if own.is_unknown() => *own = other,
            (Self::Scalar(own), Self::Scalar(other)) => own.merge(other),
            (Self::Array(own), Self::Array(other)) | (Self::Map(own), Self::Map(other)) => own.merge(*other),
            (Self::Object(own), Self::Object(other)) => {
                Self::merge_members(own, other);
                self.limit_fields();
            }
            (Self::Map(own), Self::Object(other)) => other.into_values().for_each(|shape| own.merge(shape)),
            (own @ Self::Object(_), other @ Self::Map(_)) => {
                let members = std::mem::replace(own, other);
                own.merge(members);
            }
            (own, _) => *own = Self::Mixed,
        });
    }

    pub fn merge_members(own: &mut Members, other: Members) {
        other.into_iter().for_each(|(name, shape)| own.entry(name).or_default().merge(shape));
    }

    pub fn limit_fields(&mut self) {
        if matches!(self, Self::Object(members) if members.len() > MAX_FIELDS) {
            let members = std::mem::replace(self, Self::Map(Box::default()));
            self.merge(members);
        }
    }

    /// Calls the function with the profile of every scalar within.
    pub(super) fn for_each_profile(&self, visit: &mut dyn FnMut(&Profile)) {
        recurse(|| match self {
            Self::Scalar(profile) => visit(profile),
            Self::Array(inner) | Self::Map(inner) => inner.for_each_profile(visit),
            Self::Object(members) => members.values().for_each(|shape| shape.for_each_profile(visit)),
            Self::Mixed => {}
        });
    }
}
