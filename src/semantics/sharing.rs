//! Writing to what states may share.

use std::rc::Rc;

/// [`Rc::make_mut`] with the usual case inline. As a call it takes a tenth of a run that mostly fills an array.
#[inline(always)]
pub fn unshared<T: Clone>(value: &mut Rc<T>) -> &mut T {
    if Rc::get_mut(value).is_none() {
        copy(value);
    }
    Rc::get_mut(value).expect("a copy is not shared")
}

#[cold]
fn copy<T: Clone>(value: &mut Rc<T>) {
    Rc::make_mut(value);
}
