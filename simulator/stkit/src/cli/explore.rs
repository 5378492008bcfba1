//! `stkit explore`: the explorer, with a file for each finding.

use std::cell::Cell;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use stkit_api::MeProfile;
use stkit_framework::Card;

use super::image::{ImageFile, check_is_no_image};
use super::options::{AppletOptions, report_dormant};
use super::run::check_is_no_scenario;
use super::{Exit, print};
use crate::explore::{Finding, Report};
use crate::phone::Catalogue;
use crate::scenario::{Argument, comment, quoted};
use crate::text::printable;
use crate::{Builder, Error, Explorer, Phone, Result};

#[derive(Args)]
#[group(skip)]
pub(super) struct Options {
    #[command(flatten)]
    applets: AppletOptions,
    /// Starts each path from this image, which is only read
    #[arg(long = "card", value_name = "FILE")]
    image: Option<PathBuf>,
    /// Has a folder stand for every host of the gateway, which otherwise answers nothing
    #[arg(long, value_name = "FOLDER")]
    site: Option<PathBuf>,
    /// Uses this kind of phone, and not all four; can be repeated
    #[arg(long = "profile", value_name = "NAME|HEX", value_parser = MeProfile::parse)]
    profiles: Vec<MeProfile>,
    /// Types this wherever it fits, a valid PIN for instance; can be repeated
    #[arg(long = "input", value_name = "TEXT")]
    inputs: Vec<String>,
    /// Starts each path with this scenario line; can be repeated
    #[arg(long, value_name = "LINE")]
    setup: Vec<String>,
    /// Tries this scenario line at each screen; can be repeated
    #[arg(long = "action", value_name = "LINE")]
    actions: Vec<String>,
    /// Has this `expect` line hold after each action; can be repeated
    #[arg(long = "invariant", value_name = "LINE")]
    invariants: Vec<String>,
    /// Picks the random walks; a seed always gives the same run
    #[arg(long, value_name = "NUMBER", default_value_t = 0)]
    seed: u64,
    /// How many APDUs the run may exchange
    #[arg(long, value_name = "APDUS", default_value_t = Explorer::DEFAULT_BUDGET, value_parser = clap::value_parser!(u64).range(100..=100_000_000))]
    budget: u64,
    /// Where the scenario of each finding goes
    #[arg(long, value_name = "DIR", default_value = "findings")]
    out: PathBuf,
    /// Draws the dialogues: for Graphviz if the name ends in .dot or .gv, and else in Mermaid
    #[arg(long, value_name = "FILE")]
    graph: Option<PathBuf>,
}

pub(super) fn main(options: &Options, catalogue: &Catalogue) -> Result<Exit> {
    if let Some(path) = &options.graph {
        check_is_no_scenario(path, &[])
            .map_err(|error| error.help("--graph is followed by the file to write"))?;
        check_is_no_image(path)?;
    }
    let report = options.explorer(catalogue)?.run();
    if io::stderr().is_terminal() {
        write!(io::stderr(), "\r\x1B[K").ok();
    }
    let report = report?;
    for finding in &report.findings {
        print(&format!("{finding}\n"))?;
        let path = options.save(finding)?;
        print(&printable(&format!(
            "  replay: {} {}\n\n",
            options.replay_command(),
            path.display()
        )))?;
    }
    print(&report.summary())?;
    if let Some(path) = &options.graph {
        let graph = match path.extension().and_then(|extension| extension.to_str()) {
            Some("dot" | "gv") => report.to_dot(),
            Some("md") => format!("```mermaid\n{}```\n", report.to_mermaid()),
            _ => report.to_mermaid(),
        };
        fs::write(path, graph).map_err(|error| Error::file(path, error))?;
    }
    Ok(if report.findings.is_empty() { Exit::Success } else { Exit::Finding })
}

impl Options {
    fn explorer<'a>(&'a self, catalogue: &'a Catalogue) -> Result<Explorer<'a>> {
        let image = self.image(catalogue)?;
        let phone = move || {
            let card = match &image {
                Some(image) => Card::from_image(image, &self.applets.chosen(catalogue)?)
                    .map_err(Error::input)?,
                None => self.applets.card(catalogue)?,
            };
            Ok(catalogue.0.iter().cloned().fold(Phone::builder().card(card), Builder::installable))
        };
        let site = match &self.site {
            Some(folder) => {
                format!("set site {}", quoted(&std::path::absolute(folder)?.to_string_lossy()))
            }
            None if self.image.is_some() || !self.applets.pages.files.is_empty() => {
                "set no site".into()
            }
            None => String::new(),
        };
        let explorer = Explorer::new(phone)
            .seed(self.seed)
            .budget(self.budget)
            .progress(progress(self.budget));
        let explorer = explorer.setup(&site).setup(&self.setup.join("\n"));
        let explorer =
            explorer.action(&self.actions.join("\n")).expect(&self.invariants.join("\n"));
        let explorer = self.profiles.iter().cloned().fold(explorer, Explorer::profile);
        Ok(self.inputs.iter().fold(explorer, Explorer::input))
    }

    /// What each path starts from, if that is more than installing applets. The files are read once.
    fn image(&self, catalogue: &Catalogue) -> Result<Option<Vec<u8>>> {
        let card = match &self.image {
            Some(path) => {
                let mut card = ImageFile::lock(path)?.read(&self.applets.chosen(catalogue)?)?;
                report_dormant(path, &card);
                self.applets.add_named(&mut card, catalogue).map(|()| card)?
            }
            None if self.applets.pages.files.is_empty() => return Ok(None),
            None => self.applets.card(catalogue)?,
        };
        Ok(Some(card.to_image()?))
    }

    fn replay_command(&self) -> String {
        let image = self.image.iter().map(|path| {
            format!(" --card COPY-OF-{}", path.file_name().unwrap_or_default().display())
        });
        format!("stkit run{}{}", self.applets.flags(), image.collect::<String>())
    }

    /// Writes a finding's scenario, unless it is there already. It overwrites no other.
    fn save(&self, finding: &Finding) -> Result<PathBuf> {
        let head = format!("{}\nRun with: {} FILE", finding.message, self.replay_command());

        let (text, applet) = (
            comment(&head) + &finding.scenario,
            finding.applet.replace(|c: char| !c.is_alphanumeric(), "-"),
        );
        fs::create_dir_all(&self.out).map_err(|error| Error::file(&self.out, error))?;
        let mut number = 0;
        loop {
            number += 1;
            let path = self.out.join(format!("{applet}-{}-{number}.stk", finding.kind));
            match File::create_new(&path).and_then(|mut file| file.write_all(text.as_bytes())) {
                Err(error) if error.kind() != io::ErrorKind::AlreadyExists => {
                    return Err(Error::file(&path, error));
                }
                Err(_) if !has_text(&path, &text) => {}
                _ => return Ok(path),
            }
        }
    }
}

fn has_text(path: &Path, text: &str) -> bool {
    crate::input::read_bytes(path, text.len()).is_ok_and(|bytes| bytes == text.as_bytes())
}

/// One line that is drawn again on a terminal, and elsewhere a line for each fifth.
fn progress(budget: u64) -> impl Fn(&Report) {
    let (is_terminal, shown) = (io::stderr().is_terminal(), Cell::new(0));
    move |report| {
        let percent = (100 * report.apdus / budget).min(100);
        let percent = if is_terminal { percent } else { percent - percent % 20 };
        if shown.replace(percent) != percent {
            let end = if is_terminal { '\r' } else { '\n' };
            write!(
                io::stderr(),
                "exploring: {percent}% of the budget, {} paths, {}{end}",
                report.paths,
                report.verdict()
            )
            .ok();
        }
    }
}
