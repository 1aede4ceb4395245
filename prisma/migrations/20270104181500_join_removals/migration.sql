CREATE TRIGGER record_removal AFTER DELETE ON scripted_works FOR EACH ROW EXECUTE FUNCTION record_removal('work');
CREATE TRIGGER works_separated AFTER UPDATE OF joined_at ON work_joins
  FOR EACH ROW WHEN (OLD.joined_at IS NOT NULL AND NEW.joined_at IS NULL)
  EXECUTE FUNCTION record_removal('former', 'work');
