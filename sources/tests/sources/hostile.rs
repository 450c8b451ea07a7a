//! Backups and servers that lead astray, stall, cut, drip or flood.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;

use quorate::Network::Aptos;
use quorate_fixtures::diem::backup::Backup;
use quorate_fixtures::diem::wire::gzip;
use quorate_fixtures::http::{Fault, Listing, Server};
use quorate_sources::ErrorKind::{self, Down, Invalid, Missing, Slow};
use quorate_sources::{Call, Options, PAGE, ending_chunks};

use crate::support::*;

/// Each file that a transaction takes, and the listing.
const FILES: [&str; 5] = ["metadata/", ".meta", ".manifest", ".proof", ".chunk"];

fn outcome(file: &str, fault: Fault, options: Options) -> ErrorKind {
    let server = Server::start(Backup::of(&CHAIN).stored(), Listing::Index);
    server.fail(file, fault, usize::MAX);
    open(Aptos, server.url()).transaction(1, &Call::new(&options)).unwrap_err().kind()
}

#[test]
fn a_server_that_stalls_or_drips_is_slow() {
    std::thread::scope(|scope| {
        for file in FILES {
            for fault in [Fault::Stall, Fault::StallInBody, Fault::Drip] {
                scope.spawn(move || assert_eq!(outcome(file, fault, timeout(300)), Slow, "{file}"));
            }
        }
    });
}

#[test]
fn the_deadline_ends_what_no_timeout_would() {
    let mut options = patient();
    options.deadline = std::time::Duration::from_millis(300);
    for fault in [Fault::Stall, Fault::Drip] {
        assert_eq!(outcome(".chunk", fault, options), Slow);
    }
}

#[test]
fn a_server_that_cuts_or_fails_is_down() {
    for file in FILES {
        for fault in [Fault::Cut, Fault::Status(500)] {
            assert_eq!(outcome(file, fault, patient()), Down, "{file}");
        }
    }
}

#[test]
fn endless_bodies_and_bombs_are_invalid() {
    let bomb = gzip(&vec![b' '; 1 << 20]);
    for file in FILES {
        assert_eq!(
            outcome(file, Fault::Flood(Vec::new(), vec![b' ']), patient()),
            Invalid,
            "{file}"
        );
        assert_eq!(
            outcome(file, Fault::Flood(Vec::new(), bomb.clone()), patient()),
            Invalid,
            "{file}"
        );
    }
    // Good records without end.
    let records = Backup::of(&CHAIN).file("transaction_1-", ".chunk").clone();
    assert_eq!(outcome(".chunk", Fault::Flood(Vec::new(), records), patient()), Invalid);
}

#[test]
fn a_redirect_is_followed_only_within_the_backup() {
    let elsewhere = Server::start(Backup::of(&CHAIN).stored(), Listing::Index);
    let mut backup = Backup::of(&CHAIN);
    let moved = backup.files.remove("metadata/transaction_0-0.meta").unwrap();
    backup.files.insert("metadata/transaction_0-0.meta".into(), Vec::new());
    backup.files.insert("moved".into(), moved);
    let server = Server::start(backup.stored(), Listing::Index);
    let follow = |to: String| {
        server.fail("0-0.meta", Fault::Redirect(to), usize::MAX);
        open(Aptos, server.url()).transaction(0, &call()).map(drop).map_err(|error| error.kind())
    };
    assert_eq!(follow(server.url() + "/moved"), Ok(()));
    assert_eq!(follow("/bucket/e1/moved".into()), Ok(()));
    server.take_requests();

    let other = elsewhere.url() + "/metadata/transaction_0-0.meta";
    let paths = ["/secret", "../../secret", "/bucket/e1/../secret", "/bucket/e1/%2e%2e/secret"];
    let outside = [other.replace("http:", ""), other, server.url() + "x/secret"];
    for to in paths.map(String::from).into_iter().chain(outside) {
        assert_eq!(follow(to.clone()), Err(Invalid), "{to}");
    }
    assert_eq!(follow("transaction_0-0.meta".into()), Err(Invalid));
    assert!(elsewhere.take_requests().is_empty());
    assert!(!server.take_requests().iter().any(|it| it.contains("secret")));
}

#[test]
fn no_path_leads_outside_the_backup() {
    let folder = tempfile::tempdir().unwrap();
    let (root, secret) = (folder.path().join("backup"), folder.path().join("secret"));
    let mut good = Backup::new(Aptos);
    good.add_endings(&CHAIN.endings(), 9);
    fs::write(&secret, good.file("epoch", ".chunk")).unwrap();
    let chunk = good.files.keys().find(|path| path.ends_with(".chunk")).unwrap().clone();

    let absolute = secret.to_str().unwrap().replace('\\', "/");
    for path in
        ["../secret", "metadata/../../secret", &absolute, r"..\\secret", "%2e%2e/secret", ""]
    {
        let mut backup = good.clone();
        let manifest = backup.file("epoch", ".manifest");
        *manifest = String::from_utf8_lossy(manifest).replace(&chunk, path).into();
        backup.write(&root);
        let server = Server::start(backup.stored(), Listing::Index);
        for source in [open(Aptos, &root), open(Aptos, server.url())] {
            let error = source.endings(0, &call()).unwrap_err();
            assert!(error.to_string().contains("outside the backup"), "{path}: {error}");
        }
        assert_eq!(ending_chunks(&root).unwrap_err().kind(), Invalid);
        assert!(!server.take_requests().iter().any(|it| it.contains("secret")));
    }

    #[cfg(unix)]
    {
        good.write(&root);
        fs::remove_file(root.join(&chunk)).unwrap();
        std::os::unix::fs::symlink(&secret, root.join(&chunk)).unwrap();
        assert_eq!(open(Aptos, &root).endings(0, &call()).unwrap_err().kind(), Invalid);
        assert_eq!(ending_chunks(&root).unwrap_err().kind(), Invalid);
    }
}

#[test]
fn a_bad_gateway_is_bounded_too() {
    let status = |network| format!(r#"{{"gateway":"quorate","network":"{network}"}}"#).into_bytes();
    let files =
        |network| [("v1/status".into(), status(network)), ("v1/latest".into(), vec![1; 99])];
    let server = Server::start(files("aptos").into(), Listing::None);
    let latest =
        |options| open(Aptos, server.url()).latest(&Call::new(&options)).unwrap_err().kind();
    for (fault, options, kind) in [
        (Fault::Flood(Vec::new(), vec![0]), patient(), Invalid),
        (Fault::Cut, patient(), Down),
        (Fault::Drip, timeout(300), Slow),
        (Fault::Stall, timeout(300), Slow),
    ] {
        server.fail("latest", fault, 1);
        assert_eq!(latest(options), kind);
    }
    let long = ("v1/endings/0".into(), [0, 0, 0, 1, 7].repeat(PAGE + 1));
    server.serve(files("aptos").into_iter().chain([long]).collect());
    assert_eq!(open(Aptos, server.url()).endings(0, &call()).unwrap().len(), PAGE);
    server.serve(files("diem").into());
    assert_eq!(latest(patient()), Invalid);
}

#[test]
fn a_request_is_sent_again_once_if_the_connection_just_closes() {
    let outcome = |replies: &'static [&str]| {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}/a/epoch_ending.manifest", listener.local_addr().unwrap());
        std::thread::spawn(move || {
            for (reply, stream) in replies.iter().zip(listener.incoming().flatten()) {
                BufReader::new(&stream).lines().map_while(Result::ok).find(String::is_empty);
                (&stream).write_all(reply.as_bytes()).unwrap();
            }
        });
        let error = open(Aptos, url).latest(&call()).unwrap_err();
        (error.kind(), error.to_string().contains("the connection broke off"))
    };
    const ABSENT: &str = "HTTP/1.1 404 -\r\nContent-Length: 0\r\n\r\n";
    assert_eq!(outcome(&["", ABSENT]), (Missing, false));
    assert_eq!(outcome(&["", "", ABSENT]), (Down, true));
    assert_eq!(outcome(&["SSH-2.0\r\n\r\n", ABSENT]), (Invalid, false));
}

#[cfg(feature = "tls")]
#[test]
fn https_is_not_spoken_in_the_clear() {
    use std::io::Read;

    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let source = open(Aptos, format!("https://{}", listener.local_addr().unwrap()));
    let server = std::thread::spawn(move || {
        let mut start = [0; 2];
        listener.accept().unwrap().0.read_exact(&mut start).map(|()| start).unwrap()
    });
    assert_eq!(source.latest(&call()).unwrap_err().kind(), Down);
    assert_eq!(server.join().unwrap(), [0x16, 3], "a TLS handshake");
}
