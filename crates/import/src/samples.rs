//! A file's numbers, decoded but not yet understood.

use crate::ByteOrder;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Number {
    U8,
    U16,
    I16,
    F32,
}

impl Number {
    pub fn bytes(self) -> usize {
        match self {
            Self::U8 => 1,
            Self::U16 | Self::I16 => 2,
            Self::F32 => 4,
        }
    }
}

/// Row by row from the top, with each cell's channels together.
pub struct Samples {
    pub bytes: Vec<u8>,
    pub number: Number,
    pub byte_order: ByteOrder,
    pub channel_count: usize,
    /// By a mask. It ends after the last hole.
    is_hole: Vec<bool>,
}

impl Samples {
    pub fn new(bytes: Vec<u8>, number: Number, byte_order: ByteOrder, channel_count: usize) -> Self {
        Self { bytes, number, byte_order, channel_count, is_hole: Vec::new() }
    }

    /// All 0.
    pub fn floats(cell_count: usize, channel_count: usize) -> Self {
        Self::new(vec![0; 4 * cell_count * channel_count], Number::F32, ByteOrder::Little, channel_count)
    }

    /// For [`Self::floats`].
    pub fn set(&mut self, cell: usize, channel: usize, value: f32) {
        self.bytes[4 * (cell * self.channel_count + channel)..][..4].copy_from_slice(&value.to_le_bytes());
    }

    pub fn mark_hole(&mut self, cell: usize) {
        self.is_hole.resize(self.is_hole.len().max(cell + 1), false);
        self.is_hole[cell] = true;
    }

    pub fn is_hole(&self, cell: usize) -> bool {
        self.is_hole.get(cell) == Some(&true)
    }

    pub fn get(&self, cell: usize, channel: usize) -> f32 {
        self.get_in(self.byte_order, cell, channel)
    }

    pub fn get_in(&self, byte_order: ByteOrder, cell: usize, channel: usize) -> f32 {
        let width = self.number.bytes();
        let bits = unsigned(&self.bytes[width * (cell * self.channel_count + channel)..][..width], byte_order) as u32;
        match self.number {
            Number::U8 | Number::U16 => bits as f32,
            Number::I16 => f32::from(bits as i16),
            Number::F32 => f32::from_bits(bits),
        }
    }
}

pub fn unsigned(bytes: &[u8], byte_order: ByteOrder) -> u64 {
    let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
    match byte_order {
        ByteOrder::Little => bytes.iter().rev().fold(0, append),
        ByteOrder::Big => bytes.iter().fold(0, append),
    }
}

/// Number `index` of those that follow each other without gaps, each with its most significant bit first.
pub fn packed(bytes: &[u8], index: usize, bits: usize) -> u64 {
    let (first, end) = (index * bits, (index + 1) * bits);
    unsigned(&bytes[first / 8..end.div_ceil(8)], ByteOrder::Big) >> (end.next_multiple_of(8) - end) & ((1 << bits) - 1)
}
