//! How the program speaks.

use std::fmt::Display;
use std::io::{self, Write};

use crate::run::failure::Failure;
use crate::yaml::remarks::Remark;
use crate::yaml::text::printable;

/// Writes a result to standard output. A reader that has had enough, as `head` has, is no error.
pub fn print(result: impl AsRef<[u8]>) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    match out.write_all(result.as_ref()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::Other(format!("cannot print: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error. If that is closed, there is nobody to tell.
pub fn say(message: impl Display) {
    writeln!(io::stderr(), "{message}").ok();
}

/// The first few of `messages`, and how many more there are.
pub fn say_some(level: &str, mut messages: impl Iterator<Item = impl Display>) {
    const SHOWN: usize = 10;
    messages
        .by_ref()
        .take(SHOWN)
        .for_each(|message| say(format!("{level}: {}", printable(&message.to_string()))));
    match messages.count() {
        0 => {}
        more => say(format!("{level}: and {more} more like these")),
    }
}

pub fn say_note(text: &str) {
    say(format!("note: {}", printable(text)));
}

/// Notes first, so that the warnings stand last.
pub fn say_remarks(remarks: &[Remark]) {
    let text = |remark: &Remark, wants_warning: bool| match remark {
        Remark::Note(text) => (!wants_warning).then(|| text.clone()),
        Remark::Warning(text) => wants_warning.then(|| text.clone()),
    };
    say_some("note", remarks.iter().filter_map(|remark| text(remark, false)));
    say_some("warning", remarks.iter().filter_map(|remark| text(remark, true)));
}

/// "1 task", "2 tasks".
pub fn counted(count: usize, noun: &str) -> String {
    match (count, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{count} {stem}ies"),
        (_, None) => format!("{count} {noun}s"),
    }
}
