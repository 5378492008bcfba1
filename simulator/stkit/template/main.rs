//! The stkit command line, with this applet on the card.

fn main() -> std::process::ExitCode {
    stkit::cli::main([my_applet::MyApplet.into()])
}
