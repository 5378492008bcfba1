//! Each method of `sim.toolkit` and each of its failure reasons, tried by an applet on the card.

mod documentation;
mod edit_handler;
mod envelope_handler;
mod envelope_response_handler;
mod me_profile;
mod proactive_handler;
mod proactive_response_handler;
mod sim_view;
mod support;
mod toolkit_exception;
mod toolkit_registry;
mod typed_commands;
mod view_handler;
