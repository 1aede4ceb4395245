-- Kiwix's catalogue has moved. A row whose new address is taken keeps its old one, which redirects.
WITH moved AS (
  SELECT DISTINCT ON (address) id, address
  FROM catalogues, regexp_replace(url, '^https?://library\.kiwix\.org/catalog/', 'https://opds.library.kiwix.org/catalog/') address
  WHERE address NOT IN (SELECT url FROM catalogues)
  ORDER BY address, created_at
)
UPDATE catalogues SET url = address FROM moved WHERE moved.id = catalogues.id;
