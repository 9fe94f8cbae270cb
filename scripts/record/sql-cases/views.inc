@view emp SELECT * FROM VALUES
  (1, 'Ada', 10, 1200.5D, DATE '2020-01-31', NULL),
  (2, 'Björn', 10, -300.25D, DATE '2019-12-01', 1),
  (3, '陈伟', 20, NULL, NULL, 1),
  (4, NULL, NULL, 0D, DATE '1969-07-20', 2),
  (5, 'ada', 20, 1200.5D, DATE '2020-02-29', 2),
  (6, '', -5, 75D, DATE '2020-01-31', 9),
  (7, 'Zoë 😀', 10, 980D, DATE '2021-06-15', NULL) AS t(id, name, dept, pay, hired, boss)
@view dept SELECT * FROM VALUES (10, 'R&D', 1.50), (20, 'Ventas ñ', -2.25), (30, 'Empty', NULL), (NULL, 'Nowhere', 0.00) AS t(dept, title, budget)
@view nobody SELECT * FROM emp WHERE id < 0
@view nums SELECT * FROM VALUES (1, 'a', 1D), (1, 'a', 1D), (1, 'b', DOUBLE('NaN')), (-2, NULL, -0.5D), (NULL, NULL, NULL), (NULL, NULL, NULL), (3, 'é', 4D) AS t(n, s, x)
@view nested SELECT * FROM VALUES
  (1, array(1, NULL, -3), map('a', 1, 'ü', NULL), named_struct('city', 'Köln', 'geo', named_struct('lat', 50.9D, 'lon', -6.9D))),
  (2, array(), map(), named_struct('city', NULL, 'geo', NULL)),
  (3, NULL, NULL, NULL) AS t(id, xs, m, home)
