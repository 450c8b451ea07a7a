//! What a file of Diem or a descendant says.

use quorate::diem::{Claim, Contents, ValidatorSet, inspect};
use quorate::{Error, ErrorCode, Network};
use serde_json::{Value, json};

use crate::commands::wallet;
use crate::dates::block_date;
use crate::input::Input;
use crate::output::text::{Table, field, short};
use crate::output::{Report, describe, json};

/// A file as one network reads it. Two readings of a file differ only in their waypoints.
type Reading<'a> = (Network, &'a Contents);

/// Picks a validator set out of any reading.
type Select<'a> = &'a dyn Fn(&Contents) -> Option<&ValidatorSet>;

/// Shows the file as every network that can read it does. If none can, one may know that it is newer.
pub fn guess(input: &Input) -> Option<Result<Report, Error>> {
    let all: Vec<_> = Network::ALL.iter().map(|&it| (it, contents(it, input))).collect();
    let readings: Vec<_> = all.iter().filter_map(|(n, it)| Some((*n, it.as_ref().ok()?))).collect();
    if let Some((_, contents)) = readings.first() {
        return Some(Ok(show(input, contents, &readings)));
    }
    let mut errors = all.into_iter().filter_map(|(_, contents)| contents.err());
    errors.find(|error| error.code() == ErrorCode::UnsupportedVersion).map(Err)
}

pub fn read(network: Network, input: &Input) -> Result<Report, Error> {
    let contents = contents(network, input)?;
    Ok(show(input, &contents, &[(network, &contents)]))
}

/// A reply has the claims of all its parts.
fn contents(network: Network, input: &Input) -> Result<Contents, Error> {
    let mut contents = inspect(network, input.bytes())?;
    for part in input.earlier().iter().rev() {
        contents.claims.splice(..0, inspect(network, part)?.claims);
    }
    Ok(contents)
}

fn show(input: &Input, contents: &Contents, readings: &[Reading<'_>]) -> Report {
    let names: Vec<_> = readings.iter().map(|(network, _)| network.as_str()).collect();
    let (kind, in_words) = match input.earlier() {
        [] => (contents.kind.as_str(), contents.kind.to_string()),
        _ => ("state_proof", "state proof".into()),
    };
    let mut report = Report::unverified(kind, &format!("{in_words} of {}", names.join(" or ")));
    let only = names.first().filter(|_| names.len() == 1);
    report.add(json!({ "network": only, "networks": names }), "");

    wallet::show_parts(input.bytes(), &mut report);
    if let Some(transaction) = &contents.transaction {
        let text = describe::transaction(transaction) + "\n";
        report.add(json!({ "transaction": json::transaction(transaction) }), &text);
    }
    let claims = contents.claims.iter().enumerate().map(|(i, claim)| {
        claim_json(claim, set_json(readings, &|it| it.claims.get(i)?.next.as_ref()))
    });
    let text = match contents.claims.as_slice() {
        [] => String::new(),
        [claim] => claim_text(claim),
        claims => claims_table(claims),
    };
    report.add(json!({ "claims": claims.collect::<Value>() }), &text);

    if let Some(last) =
        set_text(readings, &|it| it.claims.iter().rev().find_map(|it| it.next.as_ref()))
    {
        report.add(json!({}), &format!("\n{last}"));
    }
    let stated: Select<'_> = &|it| it.validators.as_ref();
    if let Some(text) = set_text(readings, stated) {
        report.add(json!({ "config": set_json(readings, stated) }), &text);
    }
    report
}

fn claim_text(claim: &Claim) -> String {
    field("epoch", claim.epoch)
        + &field("round", claim.round)
        + &field("block", claim.id)
        + &field("time", block_date(claim.timestamp))
        + &field("version", claim.version)
        + &field("log root", claim.root)
        + &field("signers", claim.signers)
}

fn claims_table(claims: &[Claim]) -> String {
    let mut table = Table::with_heading(&["epoch", "round", "block", "time", "version", "signers"]);
    let add = |table: &mut Table, i: usize| {
        let claim = &claims[i];
        let remark = match claim.parent_round {
            Some(parent) => format!("extends round {parent}"),
            None if claim.next.is_some() => "ends its epoch".into(),
            None => String::new(),
        };
        let [epoch, round, version] =
            [claim.epoch, claim.round, claim.version].map(|n| n.to_string());
        let (block, time) = (short(&claim.id), block_date(claim.timestamp));
        table.row([epoch, round, block, time, version, claim.signers.to_string(), remark]);
    };
    table.elide((claims.len(), "blocks"), |i| claims[i].signers == 0, add);
    table.render()
}

fn claim_json(claim: &Claim, next: Option<Value>) -> Value {
    json!({
        "epoch": claim.epoch.to_string(),
        "round": claim.round.to_string(),
        "id": claim.id.to_string(),
        "parent_round": json::optional(claim.parent_round),
        "timestamp": claim.timestamp.to_string(),
        "version": claim.version.to_string(),
        "root": claim.root.to_string(),
        "signers": claim.signers,
        "next": next,
    })
}

fn waypoints(readings: &[Reading<'_>], select: Select<'_>) -> Vec<(&'static str, String)> {
    let waypoint = |&(network, contents): &Reading<'_>| {
        Some((network.as_str(), select(contents)?.waypoint.to_string()))
    };
    readings.iter().filter_map(waypoint).collect()
}

fn set_text(readings: &[Reading<'_>], select: Select<'_>) -> Option<String> {
    let set = select(readings.first()?.1)?;
    let mut text = field("validators", format!("{} for epoch {}", set.members.len(), set.epoch));
    for (network, waypoint) in waypoints(readings, select) {
        text += &field("waypoint", format!("{waypoint} on {network}"));
    }
    Some(text + "\n" + &describe::members(&set.members))
}

fn set_json(readings: &[Reading<'_>], select: Select<'_>) -> Option<Value> {
    let set = select(readings.first()?.1)?;
    Some(json!({
        "epoch": set.epoch.to_string(),
        "waypoint": json::optional((readings.len() == 1).then_some(set.waypoint)),
        "waypoints": waypoints(readings, select).into_iter().collect::<Value>(),
        "validators": set.members.iter().map(json::member).collect::<Value>(),
    }))
}
