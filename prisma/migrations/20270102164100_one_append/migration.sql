-- `append_sidecar_updates` takes every batch.
DROP FUNCTION append_unrefused_updates;
