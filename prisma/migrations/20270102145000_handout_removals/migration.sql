CREATE TRIGGER record_removal AFTER DELETE ON handouts FOR EACH ROW EXECUTE FUNCTION record_removal('id');
