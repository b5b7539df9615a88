//! A packed file that can be read, and sought in, like any other.

use crate::Input;
use flate2::Crc;
use flate2::read::{DeflateDecoder, MultiGzDecoder};
use std::cell::RefCell;
use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::ops::Range;

const STEP: usize = 1 << 16;
/// A header is read before the job's memory is granted, so only this much is held then.
const WINDOW: usize = 8 << 20;
const MOST_RESTARTS: usize = 16;

#[derive(Clone, Copy, Debug)]
pub enum Method {
    Stored,
    Deflate,
    Gzip,
}

/// Where a packed file lies, and what it claims to be.
#[derive(Clone, Debug)]
pub struct Member {
    pub method: Method,
    pub packed: Range<u64>,
    pub length: u64,
    pub checksum: Option<u32>,
}

pub type Shared<'a> = RefCell<&'a mut dyn Input>;

impl Member {
    pub fn stream<'a>(&self, archive: &'a Shared) -> Box<dyn Read + 'a> {
        let part = Part { archive, left: self.packed.clone() };
        match self.method {
            Method::Stored => Box::new(part),
            Method::Deflate => Box::new(DeflateDecoder::new(part)),
            Method::Gzip => Box::new(MultiGzDecoder::new(part)),
        }
    }
}

/// Several may be open at once, so each keeps its own place.
struct Part<'a, 'file> {
    archive: &'a Shared<'file>,
    left: Range<u64>,
}

impl Read for Part<'_, '_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let mut archive = self.archive.borrow_mut();
        archive.seek(SeekFrom::Start(self.left.start))?;
        let count = (&mut *archive).take(self.left.end.saturating_sub(self.left.start)).read(bytes)?;
        self.left.start += count as u64;
        Ok(count)
    }
}

pub struct Inflated<'a, 'file> {
    archive: &'a Shared<'file>,
    member: Member,
    stream: Box<dyn Read + 'a>,
    checksum: Crc,
    /// The last bytes from `stream`, and the place of their first.
    held: Vec<u8>,
    first: u64,
    position: u64,
    restarts: usize,
}

impl<'a, 'file> Inflated<'a, 'file> {
    /// It unpacks only as far as it is read.
    pub fn new(archive: &'a Shared<'file>, member: Member) -> Self {
        let stream = member.stream(archive);
        Self { archive, member, stream, checksum: Crc::new(), held: Vec::new(), first: 0, position: 0, restarts: 0 }
    }

    /// Unpacks it all, and checks it.
    pub fn whole(mut self) -> io::Result<Self> {
        self.held.try_reserve_exact(self.member.length as usize + STEP)?;
        while self.unpack_more()? {}
        Ok(self)
    }

    fn end(&self) -> u64 {
        self.first + self.held.len() as u64
    }

    /// Whether there was more.
    fn unpack_more(&mut self) -> io::Result<bool> {
        let count = self.stream.by_ref().take(STEP as u64).read_to_end(&mut self.held)?;
        self.checksum.update(&self.held[self.held.len() - count..]);
        let is_right = || self.member.checksum.is_none_or(|sum| sum == self.checksum.sum());
        if self.end() > self.member.length || (count < STEP && (self.end() < self.member.length || !is_right())) {
            return Err(io::Error::other("its length or checksum is not what the archive says"));
        }
        Ok(count == STEP)
    }
}

impl BufRead for Inflated<'_, '_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.position < self.first {
            if self.restarts == MOST_RESTARTS {
                return Err(io::Error::other("its header is too scattered to be read while packed"));
            }
            *self = Self {
                position: self.position,
                restarts: self.restarts + 1,
                ..Self::new(self.archive, self.member.clone())
            };
        }
        while (self.end()..self.member.length).contains(&self.position) {
            if self.held.len() > WINDOW {
                self.held.drain(..WINDOW / 2);
                self.first += WINDOW as u64 / 2;
            }
            self.unpack_more()?;
        }
        Ok(&self.held[(self.position.min(self.end()) - self.first) as usize..])
    }

    fn consume(&mut self, count: usize) {
        self.position += count as u64;
    }
}

impl Read for Inflated<'_, '_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(bytes)?;
        self.consume(count);
        Ok(count)
    }
}

impl Seek for Inflated<'_, '_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(offset) => self.member.length.checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
