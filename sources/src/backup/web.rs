//! A backup on a web server or in a bucket.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde::Deserialize;

use super::store::{MAX_NAMES, Store};
use crate::call::Call;
use crate::error::{Error, ErrorKind, Result};
use crate::http::Site;
use crate::place::Place;
use crate::read::Download;

/// The most bytes in a directory index, or in a page of a listing.
const MAX_LISTING: usize = 16 << 20;

/// The most pages in a listing. A bucket puts a thousand names on each.
const MAX_PAGES: usize = 2_500;

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'/');

/// A page of Google Cloud Storage's listing.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Page {
    items: Vec<Item>,
    prefixes: Vec<String>,
    next_page_token: String,
}

#[derive(Deserialize)]
struct Item {
    name: String,
}

impl Store for Site {
    fn open(&self, place: &Place, call: &Call) -> Result<Download> {
        self.get(&encode(&place.to_string()), call)?.ok()
    }

    fn list(&self, folder: &Place, prefix: &str, call: &Call) -> Result<Vec<String>> {
        let folder: String = folder.parts().flat_map(|part| [part, "/"]).collect();
        match index(self, &folder, call) {
            Ok(names) if names.is_empty() => match bucket(self, &folder, prefix, call) {
                Err(error) if error.kind() != ErrorKind::Slow => Ok(names),
                listed => listed,
            },
            Err(error) if error.kind() == ErrorKind::Missing => bucket(self, &folder, prefix, call),
            names => names,
        }
    }
}

/// The links in a folder's page that lead to something in that folder.
fn index(site: &Site, folder: &str, call: &Call) -> Result<Vec<String>> {
    let folder = encode(folder);
    let page = site.get(&folder, call)?.ok()?.read_all(MAX_LISTING, call)?;
    let page = String::from_utf8_lossy(&page).replace("HREF=", "href=");
    let mut names = Vec::new();
    for attribute in page.split("href=").skip(1) {
        let link = attribute.trim_start_matches(['"', '\'']).split(['"', '\'', '>', ' ']).next();
        if let Some(path) = link.and_then(|link| site.resolve(&folder, link)) {
            add(&mut names, &decode(&path), &decode(&folder))?;
        }
    }
    // A server may link a name twice.
    names.dedup();
    Ok(names)
}

/// The names that start with `prefix`, if the first part of the site's path is a bucket.
fn bucket(site: &Site, folder: &str, prefix: &str, call: &Call) -> Result<Vec<String>> {
    let unlisted = || Error::missing("the server gives neither a directory index nor a listing");
    let (bucket, root) = site.path[1..].split_once('/').ok_or_else(unlisted)?;
    let (api, folder) = (site.at("/storage/v1/b/"), decode(root) + folder);
    let first = format!(
        "{bucket}/o?prefix={}&delimiter=/&fields=items/name,prefixes,nextPageToken",
        encode(&format!("{folder}{prefix}"))
    );
    let (mut names, mut path) = (Vec::new(), first.clone());
    for _ in 0..MAX_PAGES {
        let body = api.get(&path, call)?.ok();
        let body =
            body.map_err(|it| if it.kind() == ErrorKind::Missing { unlisted() } else { it })?;
        let page: Page = serde_json::from_slice(&body.read_all(MAX_LISTING, call)?)
            .map_err(|error| Error::invalid(format_args!("the bucket's listing: {error}")))?;
        for name in page.items.iter().map(|item| &item.name).chain(&page.prefixes) {
            add(&mut names, name, &folder)?;
        }
        if page.next_page_token.is_empty() {
            return Ok(names);
        }
        path = format!("{first}&pageToken={}", encode(&page.next_page_token));
    }
    Err(Error::invalid(format_args!("the bucket's listing has over {MAX_PAGES} pages")))
}

/// Takes the name in `path`, if that is right in `folder`.
fn add(names: &mut Vec<String>, path: &str, folder: &str) -> Result<()> {
    let is_name = |name: &&str| {
        Place::new(name.strip_suffix('/').unwrap_or(name)).is_ok_and(|it| it.parts().count() == 1)
    };
    names.extend(path.strip_prefix(folder).filter(is_name).map(String::from));
    if names.len() > MAX_NAMES {
        return Err(Error::invalid(format_args!("it lists over {MAX_NAMES} files")));
    }
    Ok(())
}

fn encode(path: &str) -> String {
    utf8_percent_encode(path, ESCAPED).to_string()
}

fn decode(path: &str) -> String {
    percent_decode_str(path).decode_utf8_lossy().into()
}
