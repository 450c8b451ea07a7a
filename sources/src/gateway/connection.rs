//! HTTP/1.1 on one connection, for requests that have no body.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::{Duration, Instant};

use super::admit::Seat;
use super::relay::Relay;
use super::reply::{Refusal, Reply};
use super::route::Route;

/// The most bytes in a request, with a browser's headers and cookies.
const MAX_HEAD: usize = 16 << 10;

const MAX_HEADERS: usize = 64;

/// How much of a reply a caller must read in each period.
const PIECE: usize = 64 << 10;

struct Request {
    method: String,
    target: String,
    is_last: bool,
}

/// Answers requests until the caller leaves, dawdles, or sends what is no request.
pub(super) fn serve(
    stream: &TcpStream,
    seat: &Seat,
    relay: &Relay,
    idle: Duration,
) -> io::Result<()> {
    stream.set_nodelay(true)?;
    let mut received = Vec::new();
    while seat.set_idle(true) {
        let request = read(Timed::new(stream, idle), &mut received)?;
        if !seat.set_idle(false) {
            break;
        }
        let answer = request.as_ref().map_err(Refusal::clone).and_then(|it| match &*it.method {
            "GET" | "HEAD" => relay.answer(&Route::parse(relay.network, &it.target)?, seat.caller),
            "OPTIONS" => Ok(Reply::preflight()),
            _ => Err(Refusal::bad_request(405, "every route is a GET")),
        });
        let reply = answer.unwrap_or_else(|refusal| Reply::from(&refusal));
        let is_last = request.as_ref().map_or(true, |request| request.is_last);
        let body = if request.is_ok_and(|it| it.method == "HEAD") { &[] } else { &*reply.body };

        let (first, rest) = body.split_at(body.len().min(PIECE));
        Timed::new(stream, idle).write_all(&[reply.head(is_last).as_bytes(), first].concat())?;
        rest.chunks(PIECE).try_for_each(|piece| Timed::new(stream, idle).write_all(piece))?;
        if is_last {
            // Closing with something unread would reset the connection, reply and all.
            stream.shutdown(Shutdown::Write)?;
            seat.set_idle(true);
            io::copy(&mut Timed::new(stream, idle).take(PIECE as u64), &mut io::sink())?;
            break;
        }
    }
    Ok(())
}

/// Turns a connection away without waiting for it.
pub(super) fn refuse(mut stream: &TcpStream, refusal: &Refusal) {
    let reply = Reply::from(refusal);
    let _ = stream
        .set_nonblocking(true)
        .and_then(|()| stream.write_all(&[reply.head(true).as_bytes(), &reply.body].concat()))
        .and_then(|()| stream.shutdown(Shutdown::Write));
}

/// The next request. What came after it stays in `received`.
fn read(mut stream: Timed<'_>, received: &mut Vec<u8>) -> io::Result<Result<Request, Refusal>> {
    loop {
        let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
        let mut head = httparse::Request::new(&mut headers);
        match head.parse(received) {
            Ok(httparse::Status::Complete(len)) => {
                // A body is not read, so nothing after it can be.
                let ends = |header: &httparse::Header<'_>| match &*header.name.to_ascii_lowercase()
                {
                    "connection" => header.value.eq_ignore_ascii_case(b"close"),
                    "content-length" => header.value != b"0",
                    name => name == "transfer-encoding",
                };
                let request = Request {
                    method: head.method.unwrap_or_default().into(),
                    target: head.path.unwrap_or_default().into(),
                    is_last: head.version == Some(0) || head.headers.iter().any(ends),
                };
                received.drain(..len);
                return Ok(Ok(request));
            }
            Ok(httparse::Status::Partial) if received.len() < MAX_HEAD => {}
            Ok(_) => return Ok(Err(Refusal::bad_request(431, "the request is too long"))),
            Err(error) => return Ok(Err(Refusal::bad_request(400, error))),
        }
        let mut buffer = [0; 2048];
        match stream.read(&mut buffer)? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            len => received.extend(&buffer[..len]),
        }
    }
}

/// A connection with one time for all its reads and writes, which a byte now and then cannot extend.
struct Timed<'a> {
    stream: &'a TcpStream,
    started: Instant,
    time: Duration,
}

impl<'a> Timed<'a> {
    fn new(stream: &'a TcpStream, time: Duration) -> Self {
        Self { stream, started: Instant::now(), time }
    }

    fn left(&self) -> io::Result<Duration> {
        let left = self.time.checked_sub(self.started.elapsed());
        left.ok_or_else(|| io::ErrorKind::TimedOut.into())
    }
}

impl Read for Timed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stream.set_read_timeout(Some(self.left()?))?;
        self.stream.read(buffer)
    }
}

impl Write for Timed<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stream.set_write_timeout(Some(self.left()?))?;
        self.stream.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
