# From the top of the checkout: docker build -f docker/Dockerfile -t imslab .
FROM debian:12-slim AS build
COPY . /src
RUN bash -c '. /src/scripts/setup.sh && install_packages "${build_packages[@]}" dpkg-dev file'
RUN cmake -S /src -B /build -G Ninja -DCMAKE_BUILD_TYPE=Release && cmake --build /build --target package

FROM debian:12-slim
COPY --from=build /build/imslab_*.deb /tmp/
COPY docker/configure.sh /tmp/
RUN apt-get update && apt-get install -y --no-install-recommends /tmp/imslab_*.deb && rm -rf /var/lib/apt/lists
RUN sh /tmp/configure.sh /usr/share/imslab/conf /etc/imslab && rm /tmp/configure.sh /tmp/imslab_*.deb
USER nobody
WORKDIR /tmp
CMD ["imslab", "run", "186011-v1"]
