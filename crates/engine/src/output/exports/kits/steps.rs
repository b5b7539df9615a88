//! The text that tells what to do with a kit.

use serde_json::Value;

/// Puts each fact in place of its `{key}`. Facts are written as JSON, so a job's text stays within its quotes.
pub fn filled(template: &str, facts: &Value) -> String {
    let mut text = String::new();
    for (index, piece) in template.split(['{', '}']).enumerate() {
        text += &match (index % 2, piece, &facts[piece]) {
            (0, ..) => piece.into(),
            (_, "cells", cells) => format!("{}×{}", cells[0], cells[1]),
            (_, "ground", Value::String(words)) => words.clone(),
            (_, "notes", Value::Array(notes)) => {
                notes.iter().filter_map(Value::as_str).flat_map(|own| ["\n\n", own]).collect()
            }
            (.., Value::Array(items)) if items.iter().all(Value::is_object) => items.iter().map(line_of).collect(),
            (.., fact) => spaced(fact),
        };
    }
    text
}

fn line_of(item: &Value) -> String {
    let pairs = item.as_object().into_iter().flatten().filter(|(_, fact)| *fact != "");
    format!("\n    {}", pairs.map(|(key, fact)| format!("{key} {}", spaced(fact))).collect::<Vec<_>>().join("; "))
}

fn spaced(fact: &Value) -> String {
    match fact {
        Value::Array(items) => items.iter().map(spaced).collect::<Vec<_>>().join(", "),
        // No dialog takes more digits.
        Value::Number(number) => {
            format!("{:.11e}", number.as_f64().unwrap_or_default()).parse().unwrap_or(0.0f64).to_string()
        }
        other => other.to_string(),
    }
}
