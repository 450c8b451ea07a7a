//! `quorate compare`: do two commits conflict, and who is to blame?

use quorate::{Anchor, Commit, ErrorCode, Relation, Side};
use serde_json::json;

use crate::anchor::GivenAnchor;
use crate::args::Compare;
use crate::failure::Failure;
use crate::input::Input;
use crate::output::text::{BAD, GOOD, WARN, field, file_name, headline};
use crate::output::{Report, chain, describe, json};

const UNLINKED: &str = "\
They are on one chain unless over a third of the power is faulty.
Bundles with more ancestors would show which.
";

pub fn run(args: &Compare) -> Result<Report, Failure> {
    args.anchor.check_stdin([&args.a, &args.b])?;
    let anchor = GivenAnchor::require(&args.anchor)?;
    let files = [&Input::read(&args.a)?, &Input::read(&args.b)?];
    let network = args.anchor.network();
    let [a, b] = anchor.attempt(network, files[0], |anchor| verify_both(anchor, files))?;
    let relation = a.compare(&b)?;

    let conflict = if let Relation::Conflict(conflict) = &relation { Some(conflict) } else { None };
    let text = [
        verdict(&relation),
        chain::draw_both([&a, &b], conflict),
        side("A", files[0], &a) + &side("B", files[1], &b),
    ];
    let (json_a, json_b) = (json::commit(&a), json::commit(&b));
    let json = json!({ "relation": relation.as_str(), "culprits": [], "a": json_a, "b": json_b });
    let mut report = Report::new(json, text.join("\n"));
    match &relation {
        Relation::Conflict(conflict) => {
            let blame = describe::blame(conflict, a.epoch().total_power());
            report.add(json::conflict(conflict), &format!("\n{blame}"));
            report.found_conflict();
        }
        Relation::Extends(higher) => report.add(json!({ "higher": json::side(*higher) }), ""),
        Relation::Unlinked => report.add(json!({}), &format!("\n{UNLINKED}")),
        Relation::Same => {}
    }
    Ok(report)
}

fn verify_both(anchor: &Anchor, [a, b]: [&Input; 2]) -> Result<[Commit; 2], Failure> {
    match anchor.verify_both(a.bytes(), b.bytes()) {
        (Ok(a), Ok(b)) => Ok([a, b]),
        (Ok(_), Err(error)) => Err(b.refuse(error, anchor.network())),
        // B may have been meant to bring the config for both.
        (Err(first), Err(second))
            if first.code() == ErrorCode::MissingConfig && second.code() != first.code() =>
        {
            Err(b.refuse(second, anchor.network()))
        }
        (Err(error), _) => Err(a.refuse(error, anchor.network())),
    }
}

fn verdict(relation: &Relation) -> String {
    match relation {
        Relation::Conflict(conflict) => headline(BAD, "Conflict", conflict.kind()),
        Relation::Same => headline(GOOD, "Same", "both commit one block"),
        Relation::Extends(Side::A) => headline(GOOD, "Extends", "A's commit descends from B's"),
        Relation::Extends(Side::B) => headline(GOOD, "Extends", "B's commit descends from A's"),
        Relation::Unlinked => headline(WARN, "Unlinked", "the records do not meet"),
    }
}

fn side(name: &str, file: &Input, commit: &Commit) -> String {
    field(name, file_name(file.path()))
        + &field("  commit", describe::place(commit.checkpoint()))
        + &field("  block", commit.header().id)
        + &field("  basis", describe::basis(commit.basis()))
}
