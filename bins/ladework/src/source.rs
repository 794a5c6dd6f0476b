//! Adds lines to Rust source that people have edited. Nothing that is there is changed.

/// The new text, or what is wrong with the old.
type Edited = Result<String, String>;

pub(crate) fn declares(text: &str, name: &str) -> bool {
    has_item(text, &["struct", "enum", "trait", "type", "as"], name)
}

/// Declares a module beside those of the same `visibility`, such as `"pub "`.
pub(crate) fn add_module(text: &str, visibility: &str, module: &str) -> Edited {
    if has_item(text, &["mod"], module) {
        return Err(format!("already has a module {module}"));
    }
    Ok(add_item(text, &format!("{visibility}mod "), module))
}

/// Adds `{start}{rest};` in order among the lines that start alike, or else at the end.
pub(crate) fn add_item(text: &str, start: &str, rest: &str) -> String {
    let (code, item) = (code_only(text), format!("{start}{rest};\n"));
    let (mut offset, mut place) = (0, None);
    for line in code.split_inclusive('\n') {
        if line.starts_with(start)
            && let Some(length) = code[offset..].find(';')
            && (start.ends_with("use ") || !code[offset..offset + length].contains('{'))
            && (place.is_none() || line < item.as_str())
        {
            // Going in front of a line could take its attribute or its doc comment away.
            let is_bare = text[..offset].ends_with("\n\n");
            let in_front = is_bare && item.as_str() < line;
            place = Some(if in_front { offset } else { line_end(text, offset + length) });
        }
        offset += line.len();
    }
    match place {
        Some(place) if text[..place].ends_with('\n') => splice(text, place, &item),
        _ => append(text, &item),
    }
}

/// Adds a call to the chain that starts with `head`, after the chain's last call of that method.
pub(crate) fn add_call(text: &str, head: &str, call: &str) -> Edited {
    let code = code_only(text);
    let method = |call: &str| call.split(['(', ':']).next().unwrap_or_default().to_owned();
    let mut end = (code.find(head).and_then(|start| call_end(&code, start)))
        .ok_or_else(|| format!("has no `{head}` to add `{}` to", method(call)))?;
    let mut last_alike = None;
    while let Some(further) = call_end(&code, end) {
        let next = code[end..further].trim_start();
        if !next.starts_with('.') {
            break;
        }
        end = further;
        last_alike = if method(next) == method(call) { Some(end) } else { last_alike };
    }
    let place = last_alike.unwrap_or(end);
    // A comment at the end of the line stays with its own call.
    let line_end = line_end(text, place);
    let is_last = code[place..line_end].trim().is_empty() && text[..line_end].ends_with('\n');
    let place = if is_last { line_end - 1 } else { place };
    Ok(splice(text, place, &format!("\n{call}").replace('\n', "\n        ")))
}

/// Adds a call behind the `table! { .. }` that maps the aggregate.
pub(crate) fn add_to_table(text: &str, aggregate: &str, call: &str) -> Edited {
    let code = code_only(text);
    let is_its = |start: &usize| {
        let words = code[*start..].split(|c: char| !c.is_alphanumeric() && c != '_');
        words.take_while(|word| *word != "in").filter(|it| !it.is_empty()).last() == Some(aggregate)
    };
    let start = code.match_indices("table!").map(|(start, _)| start).find(is_its);
    let end = start.and_then(|start| closing(&code, start, *b"{}"));
    let end = end.ok_or_else(|| format!("has no `table!` for {aggregate} to add `{call}` to"))?;
    Ok(splice(text, end, call))
}

/// Adds a paragraph at the end.
pub(crate) fn append(text: &str, paragraph: &str) -> String {
    let gap = match text {
        "" => "",
        _ if text.ends_with('\n') => "\n",
        _ => "\n\n",
    };
    [text, gap, paragraph].concat()
}

fn splice(text: &str, place: usize, addition: &str) -> String {
    [&text[..place], addition, &text[place..]].concat()
}

fn line_end(text: &str, from: usize) -> usize {
    text[from..].find('\n').map_or(text.len(), |length| from + length + 1)
}

/// Where the first parenthesis after `from` is closed.
fn call_end(code: &str, from: usize) -> Option<usize> {
    closing(code, from, *b"()")
}

fn closing(code: &str, from: usize, [open, close]: [u8; 2]) -> Option<usize> {
    let mut depth = 0_usize;
    for (index, byte) in code.bytes().enumerate().skip(from) {
        match byte {
            _ if byte == open => depth += 1,
            _ if byte == close && depth == 1 => return Some(index + 1),
            _ if byte == close => depth = depth.checked_sub(1)?,
            _ => {}
        }
    }
    None
}

fn has_item(text: &str, keywords: &[&str], name: &str) -> bool {
    let code = code_only(text);
    let words = code.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|it| !it.is_empty());
    words.clone().zip(words.skip(1)).any(|(keyword, it)| it == name && keywords.contains(&keyword))
}

/// The text with spaces in place of its comments and literals, so that offsets stay the same.
fn code_only(text: &str) -> String {
    let (mut code, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(first) = rest.chars().next() {
        if let Some(length) = comment_or_literal(rest) {
            code.extend(rest[..length].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
            rest = &rest[length..];
        } else {
            code.push(first);
            rest = &rest[first.len_utf8()..];
        }
    }
    code
}

/// The length of the one that `text` starts with.
fn comment_or_literal(text: &str) -> Option<usize> {
    let until = |from: usize, end: &str| {
        text[from..].find(end).map_or(text.len(), |at| from + at + end.len())
    };
    match text.as_bytes() {
        [b'/', b'/', ..] => Some(until(2, "\n")),
        [b'/', b'*', ..] => Some(until(2, "*/")),
        [b'\'', b'\\', _, b'\'', ..] => Some(4),
        [b'\'', _, b'\'', ..] => Some(3),
        [b'r', b'#' | b'"', ..] => {
            let hashes = text[1..].bytes().take_while(|byte| *byte == b'#').count();
            let is_text = text[1 + hashes..].starts_with('"');
            is_text.then(|| until(2 + hashes, &format!("\"{}", "#".repeat(hashes))))
        }
        [b'"', rest @ ..] => {
            let mut escaped = false;
            let end = rest.iter().position(|byte| {
                let ends = *byte == b'"' && !escaped;
                escaped = *byte == b'\\' && !escaped;
                ends
            });
            Some(end.map_or(text.len(), |end| end + 2))
        }
        _ => None,
    }
}
