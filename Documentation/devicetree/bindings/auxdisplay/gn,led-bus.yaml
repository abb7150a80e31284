# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/auxdisplay/gn,led-bus.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Lines that GN16xx and TM16xx LED controllers share

maintainers:
  - devicetree@vger.kernel.org

description: |
  These chips ignore their clock between their own transfers, so several can be
  wired to one CLK. Chips with an STB pin can share DIO too, since STB selects
  one of them. Chips without it have no address, and each needs its own DIO.

  A pin on this node is shared, and each child names the rest of its pins.

properties:
  compatible:
    const: gn,led-bus

  clk-gpios:
    description: The CLK pin of every chip, push-pull or open drain.
    maxItems: 1

  dio-gpios:
    description:
      The data pin of every chip that has an STB pin. Without it, each of those
      names its own.
    maxItems: 1

  clock-frequency:
    description:
      The highest bus clock that the board allows. A lower limit of any child
      applies to all of them.
    minimum: 100

  vdd-supply:
    description:
      The supply of every chip. A child cannot have its own, because a chip
      without power would load the shared lines.

  '#address-cells':
    const: 1

  '#size-cells':
    const: 0

patternProperties:
  '@[0-9a-f]+$':
    type: object
    $ref: gn,gn1628.yaml#
    required:
      - reg

required:
  - compatible
  - clk-gpios
  - '#address-cells'
  - '#size-cells'

if:
  required:
    - dio-gpios
then:
  patternProperties:
    '@[0-9a-f]+$':
      not:
        required:
          - dio-gpios
          - stb-gpios
else:
  patternProperties:
    '@[0-9a-f]+$':
      required:
        - dio-gpios

additionalProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    led-bus {
        compatible = "gn,led-bus";
        clk-gpios = <&gpio 17 GPIO_ACTIVE_HIGH>;
        dio-gpios = <&gpio 27 GPIO_ACTIVE_HIGH>;
        #address-cells = <1>;
        #size-cells = <0>;

        panel@0 {
            compatible = "titanmec,tm1638";
            reg = <0>;
            label = "left";
            stb-gpios = <&gpio 22 GPIO_ACTIVE_LOW>;
        };

        panel@1 {
            compatible = "titanmec,tm1637";
            reg = <1>;
            label = "clock";
            dio-gpios = <&gpio 23 GPIO_OPEN_DRAIN>;
        };
    };
