//! A parsed element, as a flat list of nodes whose memory serves one record after another.

use std::ops::Range;

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

const MAX_DEPTH: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Document,
    Element,
    Attribute,
    Text,
    Comment,
    Instruction,
}

/// The nodes are in document order: an element, its attributes, and then all that it holds.
#[derive(Default)]
pub struct Tree {
    nodes: Vec<Entry>,
    text: String,
}

struct Entry {
    kind: Kind,
    name: Range<usize>,
    value: Range<usize>,
    parent: usize,
    /// The place of the first node that is not within this one.
    end: usize,
}

#[derive(Clone, Copy)]
pub struct Node<'a> {
    tree: &'a Tree,
    /// Its place in document order.
    pub place: usize,
}

impl Tree {
    /// The first element, without comments and processing instructions. What follows it is not read.
    pub fn parse_record(&mut self, text: &str) -> Result<Node<'_>, String> {
        self.parse(text, false).map(|()| self.node(1))
    }

    pub fn parse_document(&mut self, text: &str) -> Result<Node<'_>, String> {
        self.parse(text, true).map(|()| self.node(0))
    }

    fn node(&self, place: usize) -> Node<'_> {
        Node { tree: self, place }
    }

    fn parse(&mut self, text: &str, is_document: bool) -> Result<(), String> {
        self.nodes.clear();
        self.text.clear();
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        let (mut open, mut depth, mut has_root) = (self.push(Kind::Document, "", "", 0), 0, false);
        loop {
            match reader.read_event().map_err(|error| error.to_string())? {
                Event::Start(_) if depth == MAX_DEPTH => return Err("elements are nested more than 1,000 deep".into()),
                Event::Start(_) if depth == 0 && has_root => {
                    return Err("there is more than one outermost element".into());
                }
                Event::Start(start) => (open, depth, has_root) = (self.push_element(&start, open)?, depth + 1, true),
                Event::End(_) => {
                    self.nodes[open].end = self.nodes.len();
                    (open, depth) = (self.nodes[open].parent, depth.saturating_sub(1));
                    if depth == 0 && !is_document {
                        break;
                    }
                }
                Event::Text(text) => self.push_text(&text.xml10_content(), open)?,
                Event::CData(text) => self.push_text(&text.xml10_content(), open)?,
                Event::GeneralRef(reference) => {
                    match reference.resolve_char_ref().map_err(|error| error.to_string())? {
                        Some(character) => self.push_text(character.encode_utf8(&mut [0; 4]), open)?,
                        None => {
                            let name: &str = &reference;
                            self.push_text(
                                resolve_xml_entity(name)
                                    .ok_or_else(|| format!("the entity &{name}; is not one of XML's own"))?,
                                open,
                            )?;
                        }
                    }
                }
                Event::Comment(text) if is_document => drop(self.push(Kind::Comment, "", &text, open)),
                Event::PI(content) if is_document => {
                    self.push(Kind::Instruction, content.target(), content.content().trim_start(), open);
                }
                Event::Eof if depth > 0 => return Err(format!("<{}> is not closed", self.node(open).name())),
                Event::Eof if !has_root => return Err("there is no element".into()),
                Event::Eof => break,
                _ => {}
            }
        }
        self.nodes[0].end = self.nodes.len();
        Ok(())
    }

    fn push(&mut self, kind: Kind, name: &str, value: &str, parent: usize) -> usize {
        let (start, place) = (self.text.len(), self.nodes.len());
        self.text.extend([name, value]);
        self.nodes.push(Entry {
            kind,
            name: start..start + name.len(),
            value: start + name.len()..self.text.len(),
            parent,
            end: place + 1,
        });
        place
    }

    fn push_element(&mut self, start: &BytesStart<'_>, parent: usize) -> Result<usize, String> {
        if start.name().0.is_empty() {
            return Err("a `<` in text must be written as &lt;".into());
        }
        let element = self.push(Kind::Element, start.name().0, "", parent);
        for attribute in start.attributes() {
            let attribute = attribute.map_err(|error| error.to_string())?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|error| error.to_string())?;
            self.push(Kind::Attribute, attribute.key.0, &value, element);
        }
        Ok(element)
    }

    /// Text that follows text joins it.
    fn push_text(&mut self, text: &str, parent: usize) -> Result<(), String> {
        match self.nodes.last_mut() {
            _ if parent == 0 && text.trim_ascii().is_empty() => {}
            _ if parent == 0 => return Err("there is text outside the outermost element".into()),
            Some(last) if last.kind == Kind::Text && last.parent == parent => {
                self.text.push_str(text);
                last.value.end = self.text.len();
            }
            _ => drop(self.push(Kind::Text, "", text, parent)),
        }
        Ok(())
    }
}

impl<'a> Node<'a> {
    fn entry(self) -> &'a Entry {
        &self.tree.nodes[self.place]
    }

    pub fn kind(self) -> Kind {
        self.entry().kind
    }

    pub fn name(self) -> &'a str {
        &self.tree.text[self.entry().name.clone()]
    }

    /// The name without its namespace's prefix.
    pub fn local_name(self) -> &'a str {
        self.name().rsplit(':').next().unwrap_or_default()
    }

    /// Empty for an element.
    pub fn value(self) -> &'a str {
        &self.tree.text[self.entry().value.clone()]
    }

    pub fn parent(self) -> Option<Self> {
        (self.place > 0).then(|| self.tree.node(self.entry().parent))
    }

    pub fn document(self) -> Self {
        self.tree.node(0)
    }

    /// Every node within this one, attributes included.
    pub fn within(self) -> impl DoubleEndedIterator<Item = Self> {
        (self.place + 1..self.end()).map(move |place| self.tree.node(place))
    }

    /// The place of the first node after this one and all within it.
    pub fn end(self) -> usize {
        self.entry().end
    }

    pub fn attributes(self) -> impl Iterator<Item = Self> {
        self.within().take_while(|node| node.kind() == Kind::Attribute)
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        let first = self.within().find(|node| node.kind() != Kind::Attribute);
        std::iter::successors(first, move |child| (child.end() < self.end()).then(|| self.tree.node(child.end())))
    }

    pub fn has_elements(self) -> bool {
        self.children().any(|child| child.kind() == Kind::Element)
    }
}
