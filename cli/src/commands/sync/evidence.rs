//! What froze a client, in a form that anyone can check.

use std::fs;
use std::path::Path;

use quorate::{Evidence, LightClient, Network};
use serde_json::json;

use crate::failure::Failure;
use crate::output::file::write_new;
use crate::output::text::{BAD, escape, headline};
use crate::output::{Report, describe, json};

/// Adds the conflict to `report`, and writes its files to `folder`.
pub fn show(
    client: &LightClient,
    folder: Option<&Path>,
    report: &mut Report,
) -> Result<(), Failure> {
    let Some(evidence) = client.evidence()? else { return Ok(()) };
    let Evidence { conflict, epoch, .. } = &evidence;
    let verdict = headline(BAD, &format!("Conflict in epoch {}", epoch.number()), conflict.kind());
    let blame = describe::blame(conflict, epoch.total_power());
    report.add(json::conflict(conflict), &format!("\n{verdict}{blame}"));

    match folder {
        Some(folder) => write(&evidence, folder, report),
        None => {
            report.note("--evidence DIR writes out the two bundles, for anyone to check".into());
            Ok(())
        }
    }
}

fn write(evidence: &Evidence, folder: &Path, report: &mut Report) -> Result<(), Failure> {
    let (network, trust) = (evidence.epoch.network(), evidence.epoch.trust().to_string());
    let extension = if network == Network::Native { "cbor" } else { "bcs" };
    fs::create_dir_all(folder).map_err(|error| Failure::io("create", folder, &error))?;
    let put = |name: &str, bytes: &[u8]| {
        let path = folder.join(name).with_extension(extension);
        write_new(&path, bytes).map_err(|error| Failure::io("write", &path, &error))?;
        Ok::<_, Failure>(path.to_string_lossy().into_owned())
    };
    let config = put("config", &evidence.epoch.encode())?;
    let (a, b) = (put("a", &evidence.a)?, put("b", &evidence.b)?);

    let mut words = vec!["quorate", "compare"];
    if network != Network::Native {
        words.extend(["--network", network.as_str()]);
    }
    words.extend(["--trust", &trust, "--config", &config, &a, &b]);
    // Only a NUL cannot be quoted, and no path that was written to has one.
    let command = shlex::try_join(words).unwrap_or_default();
    let text = format!("\nAnyone can check it:\n  {}\n", escape(&command));
    report.add(
        json!({ "evidence": { "a": a, "b": b, "config": config, "command": command } }),
        &text,
    );
    Ok(())
}
