"""Notes with attachments, on any record. The record's app decides who may read and add them."""
