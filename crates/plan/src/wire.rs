//! How a plan crosses from JavaScript.
//!
//! A message is the JSON array `[node, …, root]`. Each node is `{"expr": {…}}` or
//! `{"relation": [frame id or null, {…}]}`, and stands after its children, which it names by their
//! places in the array. So a frame used twice is sent once, and depth costs no stack on either side.
//! The last element is `{"root": value}`, where the value may name nodes too. A slot is its id.

use std::cell::RefCell;
use std::fmt;
use std::marker::PhantomData;

use serde::de::{DeserializeOwned, Error as _, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use crate::{Command, Error, Expr, ExprKind, FrameId, Relation, RelationKind, Result, Slot};

#[derive(Clone)]
enum Node {
    Expr(Expr),
    Relation(Relation),
}

thread_local! {
    /// The nodes so far of the message that this thread is decoding.
    static NODES: RefCell<Vec<Node>> = const { RefCell::new(Vec::new()) };
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Element<T> {
    Expr(ExprKind),
    Relation(Option<FrameId>, RelationKind),
    Root(T),
}

struct Message<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for Message<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an array of plan nodes")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<T, A::Error> {
        while let Some(element) = elements.next_element()? {
            let node = match element {
                Element::Expr(kind) => Node::Expr(kind.into()),
                Element::Relation(frame, kind) => Node::Relation(Relation::new(kind, frame, None)),
                Element::Root(root) => return Ok(root),
            };
            NODES.with_borrow_mut(|nodes| nodes.push(node));
        }
        Err(A::Error::custom("the message has no root"))
    }
}

pub fn decode_relation(message: &str) -> Result<Relation> {
    decode(message)
}

pub fn decode_command(message: &str) -> Result<Command> {
    decode(message)
}

fn decode<T: DeserializeOwned>(message: &str) -> Result<T> {
    let root = serde_json::Deserializer::from_str(message).deserialize_seq(Message(PhantomData));
    NODES.take();
    root.map_err(|error| {
        Error::illegal_argument(
            "INVALID_PLAN_INPUT",
            format!("An argument of a DataFrame method has the wrong type: {error}."),
        )
    })
}

fn node<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Node>, D::Error> {
    let place = usize::deserialize(deserializer)?;
    Ok(NODES.with_borrow(|nodes| nodes.get(place).cloned()))
}

impl<'de> Deserialize<'de> for Expr {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match node(deserializer)? {
            Some(Node::Expr(expr)) => Ok(expr),
            _ => Err(D::Error::custom("expected a column")),
        }
    }
}

impl<'de> Deserialize<'de> for Relation {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match node(deserializer)? {
            Some(Node::Relation(relation)) => Ok(relation),
            _ => Err(D::Error::custom("expected a DataFrame")),
        }
    }
}

impl<'de> Deserialize<'de> for Slot {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::find(u32::deserialize(deserializer)?)
            .ok_or_else(|| D::Error::custom("the frame's data was already freed"))
    }
}
