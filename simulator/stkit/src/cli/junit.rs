//! The results of scenarios, in the XML that CI servers read.

use std::time::Duration;

use crate::{Error, ErrorKind};

pub(super) struct Case {
    pub name: String,
    pub time: Duration,
    pub error: Option<Error>,
}

impl Case {
    /// JUnit tells a test that failed from one that could not run.
    fn element(&self) -> Option<&'static str> {
        self.error
            .as_ref()
            .map(|error| if error.kind() == ErrorKind::Input { "error" } else { "failure" })
    }

    fn xml(&self) -> String {
        let (name, seconds) = (escaped(&self.name), self.time.as_secs_f64());
        let start = format!(r#"    <testcase classname="stkit" name="{name}" time="{seconds:.3}""#);
        let Some((error, element)) = self.error.as_ref().zip(self.element()) else {
            return start + "/>\n";
        };
        let (message, report) = (escaped(&error.to_string()), escaped(&error.report()));
        format!(
            "{start}>\n      <{element} message=\"{message}\">{report}</{element}>\n    </testcase>\n"
        )
    }
}

pub(super) fn report(cases: &[Case]) -> String {
    let count = |element| cases.iter().filter(|case| case.element() == Some(element)).count();
    let (tests, failures, errors) = (cases.len(), count("failure"), count("error"));
    let body: String = cases.iter().map(Case::xml).collect();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  \
         <testsuite name=\"stkit\" tests=\"{tests}\" failures=\"{failures}\" errors=\"{errors}\">\n\
         {body}  </testsuite>\n</testsuites>\n"
    )
}

/// The text has no control characters left, so two non-characters are all that XML cannot hold.
fn escaped(text: &str) -> String {
    let text =
        text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
    text.replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}
