//! `quorate verify`: is this block committed?

use serde_json::json;

use crate::anchor::GivenAnchor;
use crate::args::Verify;
use crate::failure::Failure;
use crate::input::Input;
use crate::output::text::{GOOD, headline};
use crate::output::{Report, chain, describe, json};

pub fn run(args: &Verify) -> Result<Report, Failure> {
    args.anchor.check_stdin([&args.bundle])?;
    let anchor = GivenAnchor::require(&args.anchor)?;
    let bundle = Input::read(&args.bundle)?;
    let commit = anchor.verify(args.anchor.network(), &bundle)?;

    let text = [
        headline(GOOD, "Committed", describe::place(commit.checkpoint())),
        chain::draw(&commit),
        describe::block(commit.checkpoint()),
    ];
    Ok(Report::new(json!({ "commit": json::commit(&commit) }), text.join("\n")))
}
