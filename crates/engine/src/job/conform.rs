//! Fits what a person wrote to a shape: any style of name, any notation of a number, and nothing guessed.

use super::file::{JOB, JobFile};
use super::limits::MOST_NESTED_GROUPS;
use super::shape::{EXPORTS, Key, Kinds, MASK, Record, Shape, percentages};
use super::text;
use crate::JobError;
use crate::amount::Amount;
use crate::error::quoted;
use crate::masks::Masks;
use crate::output::Export;
use crate::parameters::typed;
use jsonc_parser::ast::{ObjectProp, Value as Node};
use jsonc_parser::common::Ranged;
use serde_json::{Map, Value};
use std::collections::HashMap;

pub const MOST_WARNINGS: usize = 20;

/// Top-level keys in their plain spelling, with checked values and no nulls.
pub type Keys = Map<String, Value>;

pub fn keys(bytes: &[u8], warnings: &mut Vec<String>) -> Result<Keys, JobError> {
    let (source, is_legacy) = text::decode(bytes)?;
    warnings.extend(is_legacy.then(|| "the job file is not UTF-8, so it was read as Windows-1252".into()));
    match text::parse(&source, is_legacy)? {
        Node::Object(object) => {
            Reader { source: &source, depth: 0 }.record(&JOB, object.properties.iter(), Some(warnings))
        }
        node => Err(JobError::new("", format!("found {}; a job is one JSON object, in {{ }}", found(&node)))),
    }
}

pub fn job_file(keys: Keys) -> Result<JobFile, JobError> {
    typed(keys.into())
}

/// The text of a key `mask`, alone.
pub fn mask(bytes: &[u8]) -> Result<Masks, JobError> {
    let (source, is_legacy) = text::decode(bytes)?;
    typed(Reader { source: &source, depth: 0 }.value(&Shape::Mask, &text::parse(&source, is_legacy)?)?)
}

/// The text of a key `exports`, alone.
pub fn export_list(source: &str) -> Result<Value, JobError> {
    let shape = JOB.keys.iter().find(|key| key.name == "exports").map_or(&Shape::Anything, |key| &key.shape);
    Reader { source, depth: 0 }.value(shape, &text::parse(source, false)?)
}

/// The plain spelling of a top-level key.
pub fn job_key(written: &str) -> Option<&'static str> {
    let folded = fold(written);
    let key = JOB.keys.iter().find(|key| key.alias.iter().chain([&key.name]).any(|name| fold(name) == folded))?;
    Some(&key.name)
}

/// The `job_id` that a file states, whatever is wrong with its other keys.
pub fn job_id(bytes: &[u8]) -> Option<String> {
    let (source, is_legacy) = text::decode(bytes).ok()?;
    let node = text::parse(&source, is_legacy).ok()?;
    let id = node.as_object()?.properties.iter().find(|property| fold(property.name.as_str()) == fold("job_id"))?;
    Some(Reader { source: &source, depth: 0 }.value(&Shape::Text, &id.value).ok()?.as_str()?.into())
}

/// Those of a file's exports, or none if its keys are not valid.
pub fn exports(bytes: &[u8]) -> Vec<Export> {
    keys(bytes, &mut Vec::new()).ok().and_then(|mut keys| typed(keys.remove("exports")?).ok()).unwrap_or_default()
}

/// The export of a kind named outside the job, with its defaults.
pub fn export(kind: &str) -> Result<Export, JobError> {
    let index = choose(kind, EXPORTS.names()).map_err(|error| error.within("export"))?;
    typed(serde_json::json!({ "kind": EXPORTS.records()[index].0 }))
}

struct Reader<'a> {
    source: &'a str,
    /// How many stages hold what is being read.
    depth: usize,
}

impl Reader<'_> {
    fn value(&self, shape: &Shape, node: &Node) -> Result<Value, JobError> {
        let text = match node {
            Node::StringLit(literal) => Some(literal.value.trim()),
            Node::NumberLit(literal) => Some(literal.value),
            Node::BooleanLit(literal) if matches!(shape, Shape::Flag) => {
                Some(if literal.value { "true" } else { "false" })
            }
            _ => None,
        };
        let value = match (shape, node, text) {
            (Shape::Anything, Node::StringLit(_), Some(text)) | (Shape::Text, _, Some(text)) => Some(text.into()),
            (Shape::Anything, ..) => {
                let text = node.text(self.source);
                Some(serde_json::from_str(text).unwrap_or_else(|_| text.into()))
            }
            (Shape::Flag, _, Some(text)) => text.to_ascii_lowercase().parse::<bool>().ok().map(Value::from),
            (Shape::Whole { lowest, highest }, _, Some(text)) => {
                whole_number(text)?.filter(|number| (lowest..=highest).contains(&number)).map(Value::from)
            }
            (Shape::Amount { lowest, .. }, _, Some(text)) if let Some(percent) = Amount::percent_in(text) => {
                let (least, most) = percentages(*lowest).into_inner();
                if !(least..=most).contains(&percent) {
                    return Err(JobError::new("", format!("found {}; allowed: {least}% to {most}%", found(node))));
                }
                Some(format!("{percent}%").into())
            }
            (Shape::Number { lowest, highest } | Shape::Amount { lowest, highest }, _, Some(text)) => {
                text.parse::<f64>().ok().filter(|number| (lowest..=highest).contains(&number)).map(Value::from)
            }
            (Shape::Name(names), _, Some(text)) => Some(names[choose(text, names.iter())?].as_str().into()),
            (Shape::List { item, fewest, most }, Node::Array(list), _)
                if (fewest..=most).contains(&&list.elements.len()) =>
            {
                let item = |(index, node)| self.value(item, node).map_err(|error| error.within(format!("[{index}]")));
                Some(list.elements.iter().enumerate().map(item).collect::<Result<_, _>>()?)
            }
            (Shape::Record(record), Node::Object(object), _) => {
                Some(self.record(record, object.properties.iter(), None)?.into())
            }
            (Shape::Kinds(_), ..) if self.depth > MOST_NESTED_GROUPS => {
                return Err(JobError::new(
                    "",
                    format!("groups are nested too deeply; the limit is {MOST_NESTED_GROUPS}"),
                ));
            }
            (Shape::Kinds(kinds), Node::Object(object), _) => {
                Some(Reader { depth: self.depth + 1, ..*self }.kind(kinds, &object.properties)?)
            }
            (Shape::Mask, Node::Object(_) | Node::Array(_), _) => Some(self.value(&MASK, node)?),
            (Shape::Kinds(kinds), _, Some(name)) => {
                let (name, record) = &kinds.records()[choose(name, kinds.names())?];
                Some(tagged(kinds.tag, name, self.record(record, [].iter(), None)?))
            }
            (Shape::Either(shapes), ..) => {
                let fits = |shape: &&Shape| match shape {
                    Shape::List { .. } => matches!(node, Node::Array(_)),
                    Shape::Record(_) => matches!(node, Node::Object(_)),
                    _ => !matches!(node, Node::Array(_) | Node::Object(_)),
                };
                match shapes.iter().filter(fits).collect::<Vec<_>>()[..] {
                    [only] => Some(self.value(only, node)?),
                    ref several => several.iter().find_map(|shape| self.value(shape, node).ok()),
                }
            }
            _ => None,
        };
        value.ok_or_else(|| JobError::new("", format!("found {}; allowed: {}", found(node), shape.allowed())))
    }

    fn kind(&self, kinds: &Kinds, properties: &[ObjectProp]) -> Result<Value, JobError> {
        let (tag, names) = (kinds.tag, || kinds.names());
        let (tags, others): (Vec<_>, Vec<_>) =
            properties.iter().partition(|property| fold(property.name.as_str()) == tag);
        let index = match tags[..] {
            [ObjectProp { value: Node::StringLit(name), .. }] => choose(&name.value, names()),
            [ObjectProp { value, .. }] => Err(not_a_name(&found(value), None, names())),
            [] => Err(not_a_name("no such key", None, names())),
            _ => Err(JobError::new("", "the key is given twice; keep one")),
        };
        let (name, record) = &kinds.records()[index.map_err(|error| error.within(tag))?];
        Ok(tagged(tag, name, self.record(record, others.into_iter(), None)?))
    }

    /// With `warnings`, an unknown key is only a warning, unless it looks like a slip.
    fn record<'a>(
        &self,
        record: &Record,
        properties: impl Iterator<Item = &'a ObjectProp<'a>>,
        mut warnings: Option<&mut Vec<String>>,
    ) -> Result<Map<String, Value>, JobError> {
        let spellings =
            record.keys.iter().flat_map(|key| key.alias.iter().chain([&key.name]).map(move |name| (name, key)));
        let spellings: Vec<(String, &String, &Key)> = spellings.map(|(name, key)| (fold(name), name, key)).collect();
        let mut entries = Map::new();
        let mut first_spellings = HashMap::new();
        for property in properties {
            let (written, folded) = (property.name.as_str(), fold(property.name.as_str()));
            let key = spellings.iter().find(|(spelling, ..)| *spelling == folded).map(|(.., key)| *key);
            if let Some(first) = first_spellings.insert(key.map_or(folded.clone(), |key| key.name.clone()), written) {
                let message =
                    format!("a key is given twice, as {} and as {}; keep one", quoted(first), quoted(written));
                return Err(JobError::new(key.map_or("", |key| &key.name), message));
            }
            match key {
                Some(_) if matches!(property.value, Node::NullKeyword(_)) => {}
                Some(key) => {
                    let value = self.value(&key.shape, &property.value).map_err(|error| error.within(&key.name))?;
                    entries.insert(key.name.clone(), value);
                }
                None => {
                    // A slip in a key that has no effect changes nothing.
                    let effective = spellings.iter().filter(|(.., key)| !matches!(key.shape, Shape::Anything));
                    let close = closest(&folded, effective.map(|(folded, name, _)| (folded, *name)));
                    unknown_key(record, written, close, warnings.as_deref_mut())?;
                }
            }
        }
        match record.keys.iter().find(|key| key.is_required && !entries.contains_key(&key.name)) {
            Some(key) => Err(JobError::new(&key.name, format!("the key is missing; allowed: {}", key.shape.allowed()))),
            None => Ok(entries),
        }
    }
}

fn unknown_key(
    record: &Record,
    written: &str,
    close: Option<&String>,
    warnings: Option<&mut Vec<String>>,
) -> Result<(), JobError> {
    let advice = match (close, warnings) {
        (Some(close), _) => format!("did you mean \"{close}\"?"),
        (None, Some(warnings)) => {
            if warnings.len() < MOST_WARNINGS {
                warnings.push(format!("the unknown key {} is ignored", quoted(written)));
            }
            return Ok(());
        }
        (None, None) if record.keys.is_empty() => "this takes no keys".into(),
        (None, None) => format!("allowed: {}", record.key_names().join(", ")),
    };
    let is_plain = written.len() <= 60 && written.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    Err(JobError::new(if is_plain { written.into() } else { quoted(written) }, format!("unknown key; {advice}")))
}

fn tagged(tag: &str, name: &str, mut entries: Map<String, Value>) -> Value {
    entries.insert(tag.into(), name.into());
    entries.into()
}

/// A name without its style: `mapWidth`, `map_width` and `Map Width` are one name.
fn fold(name: &str) -> String {
    name.chars()
        .filter(|&letter| !letter.is_whitespace() && !"_-".contains(letter))
        .flat_map(char::to_lowercase)
        .collect()
}

fn closest<'a>(folded: &str, known: impl Iterator<Item = (impl AsRef<str>, &'a String)>) -> Option<&'a String> {
    let slips = |(known, name): (&str, _)| {
        let most = if known.len() >= 9 { 2 } else { 1 };
        let count = (known.len().abs_diff(folded.len()) <= most).then(|| strsim::osa_distance(folded, known))?;
        (count <= most).then_some((count, name))
    };
    known.filter_map(|(known, name)| slips((known.as_ref(), name))).min().map(|(_, name)| name)
}

fn choose<'a>(written: &str, names: impl Iterator<Item = &'a String> + Clone) -> Result<usize, JobError> {
    let folded = fold(written);
    names.clone().position(|name| fold(name) == folded).ok_or_else(|| {
        not_a_name(&quoted(written), closest(&folded, names.clone().map(|name| (fold(name), name))), names)
    })
}

fn not_a_name<'a>(found: &str, close: Option<&String>, names: impl Iterator<Item = &'a String>) -> JobError {
    let suggestion = close.map(|close| format!(" (did you mean \"{close}\"?)")).unwrap_or_default();
    JobError::new(
        "",
        format!("found {found}{suggestion}; allowed: {}", Shape::Name(names.cloned().collect()).allowed()),
    )
}

fn whole_number(text: &str) -> Result<Option<u64>, JobError> {
    const FIRST_INEXACT: f64 = (1u64 << 53) as f64;
    if let Ok(number) = text.parse() {
        return Ok(Some(number));
    }
    match text.parse::<f64>() {
        Ok(FIRST_INEXACT..=1.9e19) if text.contains(['.', 'e', 'E']) => {
            let message = "is too large for a float to hold exactly; write all its digits, with no point or exponent";
            Err(JobError::new("", format!("found {}, which {message}", quoted(text))))
        }
        Ok(number @ 0.0..FIRST_INEXACT) if number.fract() == 0.0 => Ok(Some(number as u64)),
        _ => Ok(None),
    }
}

fn found(node: &Node) -> String {
    match node {
        Node::StringLit(literal) => quoted(&literal.value),
        Node::NumberLit(literal) => quoted(literal.value).replace('"', ""),
        Node::BooleanLit(literal) => literal.value.to_string(),
        Node::Object(_) => "an object".into(),
        Node::Array(list) => format!("a list of {}", list.elements.len()),
        Node::NullKeyword(_) => "null".into(),
    }
}
