//! Sets a job out as a person would: a stage on a line, with its name first.

use serde_json::Value;

const LINE_LENGTH: usize = 110;
const FIRST_KEYS: [&str; 5] = ["$schema", "job_id", "stage", "label", "kind"];

pub fn lay_out(job: &Value) -> String {
    on_lines(job, 0) + "\n"
}

/// `extras` are keys with the text of their values, which stays as it is.
pub fn lay_out_with(mut job: Value, extras: &[(String, String)]) -> String {
    job.as_object_mut().into_iter().for_each(|keys| keys.retain(|key, _| extras.iter().all(|(name, _)| name != key)));
    let line = |(name, text): &(String, String)| format!("  {}: {text}", Value::from(name.as_str()));
    let (first, last): (Vec<_>, Vec<_>) = extras.iter().partition(|(name, _)| name == FIRST_KEYS[0]);
    let own = on_lines(&job, 0);
    let own = own["{\n".len()..own.len() - "\n}".len()].to_owned();
    let lines: Vec<_> = first.into_iter().map(line).chain([own]).chain(last.into_iter().map(line)).collect();
    format!("{{\n{}\n}}\n", lines.join(",\n"))
}

fn on_lines(value: &Value, depth: usize) -> String {
    let line = on_one_line(value);
    let Some(([open, close], parts)) = parts(value).filter(|_| depth == 0 || 2 * depth + line.len() > LINE_LENGTH)
    else {
        return line;
    };
    let indent = "  ".repeat(depth);
    let lines: Vec<_> =
        parts.iter().map(|(key, part)| format!("{indent}  {key}{}", on_lines(part, depth + 1))).collect();
    format!("{}\n{}\n{indent}{}", open.trim(), lines.join(",\n"), close.trim())
}

fn on_one_line(value: &Value) -> String {
    let Some(([open, close], parts)) = parts(value) else {
        let text = value.to_string();
        return text.strip_suffix(".0").map_or(text.clone(), Into::into);
    };
    let parts: Vec<_> = parts.iter().map(|(key, part)| format!("{key}{}", on_one_line(part))).collect();
    format!("{open}{}{close}", parts.join(", "))
}

/// The brackets of a list or an object that is not empty, and each value with what stands before it.
type Parts<'a> = ([&'static str; 2], Vec<(String, &'a Value)>);

fn parts(value: &Value) -> Option<Parts<'_>> {
    match value {
        Value::Array(items) if !items.is_empty() => {
            Some((["[", "]"], items.iter().map(|item| (String::new(), item)).collect()))
        }
        Value::Object(entries) if !entries.is_empty() => {
            let mut entries: Vec<_> = entries.iter().collect();
            entries.sort_by_key(|(key, _)| FIRST_KEYS.iter().position(|first| first == key).unwrap_or(usize::MAX));
            let labelled = entries.into_iter().map(|(key, value)| (format!("{}: ", Value::from(key.as_str())), value));
            Some((["{ ", " }"], labelled.collect()))
        }
        _ => None,
    }
}
