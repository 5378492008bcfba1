use stkit_api::prelude::*;

#[test]
fn reasons_have_the_numbers_and_names_of_the_standard() {
    use ToolkitError::*;
    let reasons = [
        (1, HandlerOverflow, "HANDLER_OVERFLOW"),
        (2, HandlerNotAvailable, "HANDLER_NOT_AVAILABLE"),
        (3, UnavailableElement, "UNAVAILABLE_ELEMENT"),
        (4, MenuEntryNotFound, "MENU_ENTRY_NOT_FOUND"),
        (5, RegistryError, "REGISTRY_ERROR"),
        (6, EventNotSupported, "EVENT_NOT_SUPPORTED"),
        (7, EventAlreadyRegistered, "EVENT_ALREADY_REGISTERED"),
        (8, OutOfTlvBoundaries, "OUT_OF_TLV_BOUNDARIES"),
        (9, MeProfileNotAvailable, "ME_PROFILE_NOT_AVAILABLE"),
        (10, AllowedLengthExceeded, "ALLOWED_LENGTH_EXCEEDED"),
        (11, NoTimerAvailable, "NO_TIMER_AVAILABLE"),
        (12, InvalidTimerId, "INVALID_TIMER_ID"),
        (13, EventNotAllowed, "EVENT_NOT_ALLOWED"),
        (14, BadInputParameter, "BAD_INPUT_PARAMETER"),
        (15, CommandNotAllowed, "COMMAND_NOT_ALLOWED"),
        (16, NoServiceIdAvailable, "NO_SERVICE_ID_AVAILABLE"),
        (17, InvalidServiceId, "INVALID_SERVICE_ID"),
        (18, TarNotDefined, "TAR_NOT_DEFINED"),
    ];
    for (number, reason, name) in reasons {
        assert_eq!(reason.reason(), number, "{name}");
        assert!(Error::from(reason).to_string().starts_with(&format!("{name}: ")), "{reason}");
    }
}

#[test]
fn an_error_can_be_compared_with_a_reason() {
    let error = Error::from(ToolkitError::CommandNotAllowed);
    assert_eq!(error, ToolkitError::CommandNotAllowed);
    assert_ne!(error, ToolkitError::EventNotAllowed);
    assert_ne!(Error::Bounds, ToolkitError::OutOfTlvBoundaries);
}
