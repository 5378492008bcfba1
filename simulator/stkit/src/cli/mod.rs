//! The `stkit` command line, for any set of applets.

mod apdu;
mod bare;
mod capture;
mod card;
mod console;
mod decode;
mod editor;
mod explore;
mod help;
mod image;
mod interrupt;
mod junit;
mod lines;
mod new;
mod options;
mod profile;
mod reader;
mod run;
mod serve;
mod session;
mod web;
mod wml;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;
use stkit_api::AnyApplet;

use crate::phone::Catalogue;
use crate::text::printable;
use crate::{Error, ErrorKind, Result};
use options::PhoneOptions;

/// A SIM toolkit card and a phone for it, both virtual.
#[derive(Parser)]
#[command(name = "stkit", version, args_conflicts_with_subcommands = true)]
#[command(
    after_help = "Without a command, it is `stkit phone`.\n\nExample:\n  echo 'select Hello' | stkit --trace"
)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    phone: PhoneOptions,
}

#[derive(Subcommand)]
enum Command {
    /// The virtual phone as a console, on a terminal or from a pipe
    #[command(after_help = "Example:\n  stkit phone --applet wallet --profile minimal --trace")]
    Phone(PhoneOptions),
    /// Runs scenario files, each on a phone of its own
    #[command(after_help = "Example:\n  stkit run scenarios/*.stk --junit report.xml")]
    Run(run::Options),
    /// The bare card: an APDU in hex on each line, and its response on each line out
    #[command(after_help = "Example:\n  echo '80 F2 00 0C 00' | stkit apdu")]
    Apdu(apdu::Options),
    /// Explains proactive commands, terminal responses, envelopes and APDUs
    #[command(after_help = "Example:\n  stkit decode D00E8103012180820281028D03044869")]
    Decode(decode::Options),
    /// Makes, shows and changes card images
    #[command(
        subcommand,
        after_help = "Example:\n  stkit card new my.card && stkit --card my.card"
    )]
    Card(card::Command),
    /// Compiles WML for the USAT Interpreter, and lists its byte code
    #[command(subcommand, after_help = "Example:\n  stkit wml compile bank.wml -o bank.page")]
    Wml(wml::Command),
    /// The workbench: the phone, its exchanges and the card, in a browser
    #[command(after_help = "Example:\n  stkit web --applet wallet --port 8019")]
    Web(web::Options),
    /// Walks the applets' dialogues with all that can go wrong, and writes a scenario for each fault
    #[command(
        after_help = "Example:\n  stkit explore --applet wallet --input 1234 --graph wallet.dot"
    )]
    Explore(explore::Options),
    /// Puts the card into vpcd, a virtual reader, where any PC/SC program finds it
    #[command(after_help = "Example:\n  stkit serve --card my.card --trace")]
    Serve(serve::Options),
    /// Starts a crate with an applet, its tests and this command line. It never overwrites a file
    #[command(after_help = "Example:\n  stkit new my-applet && cd my-applet && cargo test")]
    New(new::Options),
    /// Prints the script with which a shell completes commands and flags
    #[command(after_help = "Example:\n  source <(stkit completions bash)")]
    Completions {
        /// The shell
        shell: Shell,
    },
}

/// How a command ended. The worst that happened decides.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Success = 0,
    Finding = 1,
    BadInput = 2,
}

impl From<&Error> for Exit {
    fn from(error: &Error) -> Self {
        if error.kind() == ErrorKind::Input { Self::BadInput } else { Self::Finding }
    }
}

/// Runs the command line with these applets, which are on the card unless `--applet` says otherwise.
///
/// ```no_run
/// fn main() -> std::process::ExitCode {
///     stkit::cli::main([stkit_hello::Hello.into()])
/// }
/// ```
pub fn main(applets: impl IntoIterator<Item = AnyApplet>) -> ExitCode {
    // An applet's message is text like any other, and must not steer the terminal.
    std::panic::set_hook(Box::new(|panic| warn(&printable(&panic.to_string()))));
    let (cli, catalogue) = (Cli::parse(), Catalogue(applets.into_iter().collect()));
    let exit = match cli.command.unwrap_or(Command::Phone(cli.phone)) {
        Command::Phone(options) => console::main(&options, &catalogue),
        Command::Run(options) => run::main(&options, &catalogue),
        Command::Apdu(options) => apdu::main(&options, &catalogue),
        Command::Card(command) => card::main(&command, &catalogue),
        Command::Wml(command) => wml::main(&command),
        Command::Decode(options) => decode::main(&options),
        Command::Explore(options) => explore::main(&options, &catalogue),
        Command::Web(options) => web::main(&options, &catalogue),
        Command::Serve(options) => serve::main(&options, &catalogue),
        Command::New(options) => new::main(&options),
        Command::Completions { shell } => complete(shell),
    };
    let exit = exit.unwrap_or_else(|error| {
        warn(&error.report());
        Exit::from(&error)
    });
    ExitCode::from(exit as u8)
}

/// The script is for this program's name, which is the author's if they call [`main`].
fn complete(shell: Shell) -> Result<Exit> {
    let (program, mut script) = (std::env::current_exe()?, Vec::new());
    let name = program.file_stem().unwrap_or_default().to_string_lossy();
    clap_complete::generate(shell, &mut Cli::command(), name, &mut script);
    print(&String::from_utf8_lossy(&script)).map(|()| Exit::Success)
}

/// Writes to standard output at once. A reader that has gone, as `head` does, is no error.
fn print(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
            lines::stop();
            Ok(())
        }
        written => {
            written.map_err(|error| Error::input(format_args!("cannot write the output: {error}")))
        }
    }
}

/// Writes a line to standard error. If even that fails, there is nobody left to tell.
fn warn(text: &str) {
    writeln!(io::stderr(), "{text}").ok();
}
