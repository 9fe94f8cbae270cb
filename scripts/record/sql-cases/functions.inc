@nullability
@view nums SELECT id, CAST(y AS TINYINT) y, CAST(i AS INT) i, CAST(l AS BIGINT) l, CAST(f AS FLOAT) f, CAST(x AS DOUBLE) x, CAST(c AS DECIMAL(10,2)) c FROM VALUES
  (1, 1, 7, 10000000000, 1.5, 2.5, 12.35), (2, -3, -7, -3, -0.1, -1.005, -0.05), (3, 0, 0, 0, 0, 0, 0),
  (4, NULL, NULL, NULL, NULL, NULL, NULL), (5, 11, 125, 42, 1234.5, 0.285, 99999.99) v(id, y, i, l, f, x, c)
@view edges SELECT id, CAST(x AS DOUBLE) x FROM VALUES (1, 'NaN'), (2, 'Infinity'), (3, '-Infinity'), (4, '-0.0'), (5, '1e300'), (6, '-1e-300'),
  (7, '1'), (8, '-1'), (9, NULL), (10, '0.5') v(id, x)
@view limits SELECT * FROM VALUES (127Y, 2147483647, 9223372036854775807L), (-128Y, -2147483648, -9223372036854775808L) v(y, i, l)
@view texts SELECT * FROM VALUES (1, 'Hello big World', 2), (2, '', 0), (3, NULL, 1), (4, ' añO straße ', -3), (5, '日本語😀a,b', 4), (6, 'a.b.c', NULL),
  (7, 'aaa', 100) v(id, s, n)
@view times SELECT id, CAST(d AS DATE) d, CAST(t AS TIMESTAMP) t, n FROM VALUES (1, '2024-02-29', '2024-03-31 13:05:09.123456', 1), (2, '1969-12-31', '1969-12-31 23:59:59.5', -13),
  (3, NULL, NULL, 2), (4, '2021-01-03', '2020-11-01 01:30:00', 0), (5, '2000-01-31', '2020-03-08 02:30:00', NULL), (6, '1900-03-01', '1999-12-31 00:00:00', 12) v(id, d, t, n)
@view lists SELECT * FROM VALUES (1, array(3, 1, 2, 1), array(1, 5), array('b', 'é', 'A'), map('a', 1, 'b', 2), named_struct('p', 1, 'q', 'x'), 1),
  (2, array(), array(NULL), array(), map(), named_struct('p', NULL, 'q', ''), 2), (3, NULL, array(1), NULL, NULL, NULL, 3),
  (4, array(NULL, -2, NULL, 5), array(NULL, 7), array('', NULL, 'z'), map('é', NULL), named_struct('p', -2, 'q', NULL), NULL),
  (5, array(4), NULL, array(NULL), map('b', -1), named_struct('p', 1, 'q', 'a'), -1) v(id, a, b, w, m, r, n)
@view facts SELECT id, g, i, CAST(x AS DOUBLE) x, CAST(c AS DECIMAL(6,2)) c, s FROM VALUES (1, 'a', NULL, 1.5, 1.10, NULL), (2, 'a', 4, -2.25, 2.25, 'pear'),
  (3, 'a', 4, 8, -0.01, 'Äpfel'), (4, 'a', -9, NULL, NULL, ''), (5, 'a', 1, 3, 7, NULL), (6, 'b', 5, 0.5, 9999.99, 'fig'), (7, NULL, NULL, NULL, NULL, NULL),
  (8, 'é', 2, 1, 1, 'x'), (9, 'é', 3, 4, 0.02, 'x') v(id, g, i, x, c, s)
