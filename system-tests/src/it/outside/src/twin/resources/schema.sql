-- This starts the pool before Boot binds its meters, as a migration does in a real service.
create table orders (id int primary key);
