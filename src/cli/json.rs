//! The JSON of a run's report, and the two layouts in which the commands print JSON.

use std::io::{self, Write};

use serde::{Serialize, Serializer};
use serde_json::ser::Formatter;

use crate::{Channel, Report, RunError, Status};

/// What `mka run --json` prints.
#[derive(Debug, Serialize)]
pub(super) struct ReportJson<'a> {
    pub(super) status: String,
    rays: Option<Object<'a, Option<String>>>,
    #[serde(flatten)]
    account: Account<'a>,
}

/// What a run cost, and what ended it.
#[derive(Debug, Serialize)]
pub(super) struct Account<'a> {
    commands: u64,
    instants: u64,
    messages: Option<u64>,
    error: Option<ErrorJson<'a>>,
}

#[derive(Debug, Default, Serialize)]
pub(super) struct ErrorJson<'a> {
    kind: &'a str,
    message: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    instant: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ray: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cell: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    channel: Option<&'static str>,
}

/// Names and their values, as a JSON object in that order.
#[derive(Debug)]
pub(super) struct Object<'a, T>(pub(super) &'a [(String, T)]);

impl<T: Serialize> Serialize for Object<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

impl<'a> From<&'a Report> for ReportJson<'a> {
    fn from(report: &'a Report) -> Self {
        Self {
            status: report.status().to_string(),
            rays: report.rays.as_deref().map(Object),
            account: report.into(),
        }
    }
}

impl<'a> ReportJson<'a> {
    /// For a run that the host ended, at a limit that is not the run's own.
    pub(super) fn ended_by(self, error: ErrorJson<'a>) -> Self {
        let (messages, error) = (None, Some(error));
        Self {
            status: Status::Limit.to_string(),
            rays: None,
            account: Account {
                messages,
                error,
                ..self.account
            },
        }
    }
}

impl<'a> From<&'a Report> for Account<'a> {
    fn from(report: &'a Report) -> Self {
        Self {
            commands: report.commands,
            instants: report.instants,
            messages: report.messages,
            error: report.error.as_ref().map(ErrorJson::from),
        }
    }
}

impl<'a> ErrorJson<'a> {
    /// An error that has no place in the run.
    pub(super) fn new(kind: &'a str, message: &'a str) -> Self {
        Self {
            kind,
            message,
            ..Self::default()
        }
    }
}

impl<'a> From<&'a RunError> for ErrorJson<'a> {
    fn from(error: &'a RunError) -> Self {
        Self {
            kind: error.kind.name(),
            message: &error.message,
            line: error.line,
            instant: error.instant,
            ray: error.ray.as_deref(),
            cell: error.cell,
            channel: error.channel.map(|channel| match channel {
                Channel::Real => "real",
                Channel::Shadow => "shadow",
            }),
        }
    }
}

/// One line with no spaces, such as `{"a":[1,2]}`.
pub(super) fn write_line(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    writeln!(out)
}

/// One line with a space after each comma and colon, such as `{"a": [1, 2]}`.
pub(super) fn write_spaced(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    let mut serializer = serde_json::Serializer::with_formatter(&mut *out, Spaced);
    value.serialize(&mut serializer)?;
    writeln!(out)
}

/// As [`write_spaced`], with its line end.
pub(super) fn spaced(value: &impl Serialize) -> String {
    let mut line = Vec::new();
    write_spaced(&mut line, value).expect("a vector takes any bytes");
    String::from_utf8(line).expect("JSON is UTF-8")
}

struct Spaced;

impl Formatter for Spaced {
    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        out.write_all(if first { b"" } else { b", " })
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.begin_array_value(out, first)
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }
}
