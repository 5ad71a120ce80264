CREATE TABLE public.events (
    id bigint
);
CREATE TABLE public.ingeststudio_streams_v1 (
    target character varying(32) NOT NULL,
    name character varying(100) NOT NULL,
    mark bigint NOT NULL
);
INSERT INTO public.events VALUES (1);
INSERT INTO public.events VALUES (2);
INSERT INTO public.events VALUES (3);
INSERT INTO public.ingeststudio_streams_v1 VALUES ('862417b9e7c3720bcb3263cd873b0989', 'ingeststudio.stream.f3313a0e381027ba', 1797835009251);
ALTER TABLE ONLY public.ingeststudio_streams_v1
    ADD CONSTRAINT ingeststudio_streams_v1_pkey PRIMARY KEY (target, name);
