//! Lucx: streams, first-class contexts and Boxes, evaluated by eduction.
