//! Searches the states of any machine of Milieu, and checks LTL.
