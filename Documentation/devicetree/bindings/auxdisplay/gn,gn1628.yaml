# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/auxdisplay/gn,gn1628.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: GN16xx and TM16xx LED display and key-scan controllers

maintainers:
  - devicetree@vger.kernel.org

description: |
  These chips multiplex a matrix of LEDs between their GRID and SEG pins, and
  most of them scan a matrix of keys. They have a serial bus of two or three
  wires that is neither I2C nor SPI, and is wired to GPIO pins.

  An LED is named by a pair <grid segment>, each the number of its pin minus
  one: <0 13> is the LED between GRID1 and SEG14. On the FD655, the FD6551 and
  the CH455, whose pins count from DIG0, grid 0 is DIG0. A node with neither
  "digits" nor "leds" has the datasheets' standard panel, which is four digits
  on GRID1 to GRID4, with a to g on SEG1 to SEG7 and the dot on SEG8.

properties:
  compatible:
    oneOf:
      - enum:
          - fdhisi,fd620
          - fdhisi,fd655
          - fdhisi,fd6551
          - fw,fw1628a
          - gn,gn1620
          - gn,gn1628
          - gn,gn1637
          - gs,gs1629b
          - princeton,pt6961
          - semico,cs1694
          - titanmec,ta6932
          - titanmec,tm1616
          - titanmec,tm1618
          - titanmec,tm1620
          - titanmec,tm1623
          - titanmec,tm1624
          - titanmec,tm1628
          - titanmec,tm1629
          - titanmec,tm1629a
          - titanmec,tm1629b
          - titanmec,tm1629c
          - titanmec,tm1629d
          - titanmec,tm1630
          - titanmec,tm1637
          - titanmec,tm1638
          - titanmec,tm1639
          - titanmec,tm1640
          - titanmec,tm1650
          - titanmec,tm1651
          - winrise,hbs658
      - items:
          - enum:
              - fdhisi,fd628
              - princeton,pt6964
              - titanmec,tm1668
              - wxicore,aip1628
          - const: titanmec,tm1628
      - items:
          - const: wxicore,aip1618
          - const: titanmec,tm1618
      - items:
          - enum:
              - gn,gn1640
              - wxicore,aip1640
          - const: titanmec,tm1640
      - items:
          - enum:
              - etekmicro,et6226
              - fdhisi,fd650
              - wch,ch455
              - wxicore,aip650
          - const: titanmec,tm1650

  reg:
    description:
      Only on a child of a gn,led-bus node, where it tells the children apart.
      Such a child leaves clk-gpios, and perhaps dio-gpios, to its parent.
    maxItems: 1

  clk-gpios:
    description: The CLK pin, push-pull or open drain.
    maxItems: 1

  dio-gpios:
    description: The data pin, push-pull or open drain.
    maxItems: 1

  stb-gpios:
    description:
      The STB pin. The chip is selected while it is asserted, so it is
      GPIO_ACTIVE_LOW unless the board inverts it.
    maxItems: 1

  clock-frequency:
    description:
      The highest bus clock that the board allows. The chip's own limits hold
      as well. Without it, the clock is at most 250 kHz, or what the chip's
      maker advises, and a transfer that relies on a pull-up follows the
      measured rise time of the lines.
    minimum: 100

  vdd-supply: true

  label:
    description:
      The name of the panel and of its keys, unique among the system's LEDs.
      The default is the node's name. If several panels beside each other would
      get the same, all but the first have a hyphen and their unit address added.

  max-brightness:
    description:
      The highest of the chip's levels that may be used. The FD655 has three,
      and every other chip eight. The default is the chip's highest.
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 8

  default-brightness:
    description: From 0, which is off, to max-brightness, which is the default.
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 8

  gn,boot-message:
    description: The first text, of up to 1024 bytes. The panel must have digits.
    $ref: /schemas/types.yaml#/definitions/string

  rotation:
    description:
      The angle by which the panel is mounted. At 180, the digits and their
      order are turned. A colon stays between the same two digits, and the
      dots, which are then at the top, are not used. Icons and keys are not
      affected.
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [0, 180]
    default: 0

  retain-state-shutdown:
    description: The panel stays lit after shutdown and unbind.
    type: boolean

  linux,keymap:
    description:
      Row 0 is the chip's lowest-numbered K pin, and column 0 is KS1. On a
      TM1650, row 0 is DIG1, and column 0 is KI1.
    minItems: 1
    maxItems: 32

  poll-interval:
    minimum: 1
    maximum: 60000
    default: 20

  debounce-delay-ms:
    maximum: 60000
    default: 10

  autorepeat: true

  digits:
    type: object
    additionalProperties: false

    properties:
      '#address-cells':
        const: 1

      '#size-cells':
        const: 0

    patternProperties:
      '^digit@[0-9a-f]+$':
        type: object
        additionalProperties: false

        properties:
          reg:
            description: The position from the left. There must be no gap.
            maximum: 15

          segments:
            description:
              Seven LEDs, a to g, or fourteen in the bit order of
              map_to_14segment.h. All digits of a panel are of one kind. The
              two halves of the middle segment may be the same LED.
            $ref: /schemas/types.yaml#/definitions/uint32-matrix
            minItems: 7
            maxItems: 14
            items:
              items:
                - description: grid
                  maximum: 15
                - description: segment
                  maximum: 15

          dot-segments:
            description: The dot after the digit.
            $ref: /schemas/types.yaml#/definitions/uint32-matrix
            maxItems: 1
            items:
              items:
                - description: grid
                  maximum: 15
                - description: segment
                  maximum: 15

          colon-segments:
            description:
              The LEDs of the colon after the digit. If no digit has any, an
              icon whose function is "colon" is the colon after digit
              (count - 1) / 2.
            $ref: /schemas/types.yaml#/definitions/uint32-matrix
            minItems: 1
            maxItems: 128
            items:
              items:
                - description: grid
                  maximum: 15
                - description: segment
                  maximum: 15

        required:
          - reg
          - segments

  leds:
    type: object
    additionalProperties: false

    properties:
      '#address-cells':
        const: 2

      '#size-cells':
        const: 0

    patternProperties:
      '^led@[0-9a-f]+,[0-9a-f]+$':
        description: An icon, or any other single LED.
        $ref: /schemas/leds/common.yaml#
        unevaluatedProperties: false

        properties:
          reg:
            items:
              - items:
                  - description: grid
                    maximum: 15
                  - description: segment
                    maximum: 15

        required:
          - reg

required:
  - compatible

allOf:
  - $ref: /schemas/input/input.yaml#
  - $ref: /schemas/input/matrix-keymap.yaml#

  - if:
      required:
        - reg
    then:
      properties:
        clk-gpios: false
        vdd-supply: false
    else:
      required:
        - clk-gpios
        - dio-gpios

  - if:
      properties:
        compatible:
          contains:
            enum:
              - fdhisi,fd655
              - fdhisi,fd6551
              - gn,gn1637
              - titanmec,tm1637
              - titanmec,tm1640
              - titanmec,tm1650
              - titanmec,tm1651
              - winrise,hbs658
    then:
      properties:
        stb-gpios: false
      required:
        - dio-gpios
    else:
      required:
        - stb-gpios

  - if:
      properties:
        compatible:
          contains:
            enum:
              - fdhisi,fd655
              - fdhisi,fd6551
              - gn,gn1620
              - titanmec,ta6932
              - titanmec,tm1616
              - titanmec,tm1620
              - titanmec,tm1624
              - titanmec,tm1629a
              - titanmec,tm1640
              - winrise,hbs658
    then:
      properties:
        linux,keymap: false

  - if:
      properties:
        compatible:
          contains:
            const: fdhisi,fd655
    then:
      properties:
        max-brightness:
          maximum: 3
        default-brightness:
          maximum: 3

  - if:
      properties:
        compatible:
          contains:
            enum:
              - fdhisi,fd655
              - fdhisi,fd6551
              - titanmec,tm1616
              - titanmec,tm1618
              - titanmec,tm1630
              - titanmec,tm1639
              - titanmec,tm1651
    then:
      anyOf:
        - required:
            - digits
        - required:
            - leds

additionalProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    display {
        compatible = "gn,gn1637";
        clk-gpios = <&gpio 1 GPIO_OPEN_DRAIN>;
        dio-gpios = <&gpio 2 GPIO_OPEN_DRAIN>;
    };

  - |
    #include <dt-bindings/auxdisplay/gn16xx.h>
    #include <dt-bindings/gpio/gpio.h>
    #include <dt-bindings/input/input.h>
    #include <dt-bindings/leds/common.h>

    display {
        compatible = "fdhisi,fd628", "titanmec,tm1628";
        clk-gpios = <&gpio 1 GPIO_ACTIVE_HIGH>;
        dio-gpios = <&gpio 2 GPIO_ACTIVE_HIGH>;
        stb-gpios = <&gpio 3 GPIO_ACTIVE_LOW>;
        vdd-supply = <&vcc_5v>;
        label = "front";
        default-brightness = <3>;
        gn,boot-message = "--:--";

        linux,keymap = <MATRIX_KEY(0, 0, KEY_POWER)>,
                       <MATRIX_KEY(1, 2, KEY_MENU)>;
        poll-interval = <50>;
        autorepeat;

        digits {
            #address-cells = <1>;
            #size-cells = <0>;

            digit@0 {
                reg = <0>;
                segments = GN16XX_ON_GRID(0);
                dot-segments = <0 7>;
                colon-segments = <4 0>, <4 1>;
            };

            digit@1 {
                reg = <1>;
                segments = <1 0>, <1 1>, <1 2>, <1 3>, <1 4>, <1 5>, <1 6>;
            };
        };

        leds {
            #address-cells = <2>;
            #size-cells = <0>;

            led@4,5 {
                reg = <4 5>;
                function = LED_FUNCTION_LAN;
                linux,default-trigger = "heartbeat";
            };
        };
    };
