//! The branches of a tree, by numbers that are never used again.

use std::ops::{Index, IndexMut};

use super::document::WHAT;
use super::tree::Branch;
use crate::base::{Result, fallible};

const PAGE: usize = 64;

type Page = [Option<Box<Branch>>; PAGE];

/// A page is freed with its last branch, so that a long flight leaves only a bit for each number.
#[derive(Debug, Default)]
pub(super) struct Branches {
    pages: Vec<Option<Box<Page>>>,
    /// The number of the next branch. A branch comes after those above it.
    pub next: u32,
}

impl Branches {
    #[inline]
    pub fn get(&self, number: u32) -> Option<&Branch> {
        self.pages.get(number as usize / PAGE)?.as_ref()?[number as usize % PAGE].as_deref()
    }

    /// Two different ones.
    pub fn pair(&mut self, numbers: [u32; 2]) -> Option<[&mut Branch; 2]> {
        let (pages, slots) =
            (numbers.map(|n| n as usize / PAGE), numbers.map(|n| n as usize % PAGE));
        let [first, second] = if pages[0] == pages[1] {
            self.pages.get_mut(pages[0])?.as_mut()?.get_disjoint_mut(slots).ok()?
        } else {
            let [first, second] = self.pages.get_disjoint_mut(pages).ok()?;
            [&mut first.as_mut()?[slots[0]], &mut second.as_mut()?[slots[1]]]
        };
        Some([first.as_mut()?, second.as_mut()?])
    }

    /// The first number from this one on that has a branch.
    pub fn first_from(&self, number: u32) -> Option<u32> {
        (number..self.next).find(|&number| self.get(number).is_some())
    }

    /// Makes sure that the next [`push`](Self::push) has room.
    pub fn reserve(&mut self) -> Result<()> {
        fallible::reserve(&mut self.pages, 1, WHAT)
    }

    pub fn push(&mut self, branch: Branch) {
        let (page, slot) = (self.next as usize / PAGE, self.next as usize % PAGE);
        self.pages.resize_with(page + 1, || None);
        self.pages[page].get_or_insert_with(|| Box::new([const { None }; PAGE]))[slot] =
            Some(Box::new(branch));
        self.next += 1;
    }

    pub fn remove(&mut self, number: u32) -> Option<Box<Branch>> {
        let page = self.pages.get_mut(number as usize / PAGE)?;
        let branch = page.as_mut()?[number as usize % PAGE].take();
        page.take_if(|slots| slots.iter().all(Option::is_none));
        branch
    }
}

impl Index<u32> for Branches {
    type Output = Branch;

    #[inline]
    fn index(&self, number: u32) -> &Branch {
        self.get(number).expect("an address has been checked, and its branch pinned")
    }
}

impl IndexMut<u32> for Branches {
    #[inline]
    fn index_mut(&mut self, number: u32) -> &mut Branch {
        let page = self.pages[number as usize / PAGE].as_mut();
        let branch = page.and_then(|slots| slots[number as usize % PAGE].as_mut());
        branch.expect("an address has been checked, and its branch pinned")
    }
}
